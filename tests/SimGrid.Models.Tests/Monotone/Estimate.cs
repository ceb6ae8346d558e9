using SimGrid.Numerics.Chains;

namespace SimGrid.Models.Tests.Monotone;

/// <summary>The mean of some draws, with its Monte Carlo SE.</summary>
internal readonly record struct Estimate(double Mean, double Error)
{
    public static Estimate Of(double[] draws)
    {
        var mean = draws.Average();
        var variance = draws.Average(draw => (draw - mean) * (draw - mean));
        return new(mean, variance == 0 ? 0 : Math.Sqrt(variance / ChainDiagnostics.EffectiveSize([draws])));
    }

    /// <summary>Asserts that the mean is within four SEs of a value, which may have an SE of its own.</summary>
    public void AssertNear(double expected, double expectedError = 0)
    {
        var tolerance = 4 * double.Hypot(Error, expectedError);
        Assert.InRange(Mean, expected - tolerance, expected + tolerance);
    }
}
