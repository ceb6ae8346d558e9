namespace SimGrid.Tests;

internal static class Distribution
{
    /// <summary>The Kolmogorov-Smirnov statistic, scaled by the root of the sample size.</summary>
    public static double Distance(IEnumerable<double> draws, Func<double, double> cdf)
    {
        var sorted = draws.Order().Select(cdf).ToArray();
        var count = (double)sorted.Length;
        return Math.Sqrt(count) * sorted.Select((p, i) => Math.Max(p - (i / count), ((i + 1) / count) - p)).Max();
    }

    /// <summary>Fails one true distribution in a thousand.</summary>
    public static void AssertFollows(IEnumerable<double> draws, Func<double, double> cdf) =>
        Assert.InRange(Distance(draws, cdf), 0, 1.95);
}
