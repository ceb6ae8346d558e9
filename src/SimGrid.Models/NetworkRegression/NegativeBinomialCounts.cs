using MathNet.Numerics;

namespace SimGrid.Models.NetworkRegression;

/// <summary>
/// The part of a negative binomial log posterior that holds the dispersion d and no mean. The variance is μ + dμ². The rest is
/// a logistic regression's likelihood, with y successes in y + 1 / d trials at the log odds log(dμ).
/// </summary>
internal sealed class NegativeBinomialCounts(IEnumerable<double> counts)
{
    // Of log d, about 0. Counts with no overdispersion would otherwise send it to minus infinity.
    private const double PriorSd = 2;

    private readonly KeyValuePair<double, int>[] _frequencies = [.. counts.Where(count => count > 0).CountBy(count => count)];

    public static double PriorPrecision => 1 / (PriorSd * PriorSd);

    public static double LogPrior(double logDispersion) => -PriorPrecision * logDispersion * logDispersion / 2;

    /// <summary>The sum of log Γ(y + k) - log Γ(k) - log y!, for k = 1 / d.</summary>
    public double LogCoefficients(double logDispersion)
    {
        var shape = Math.Exp(-logDispersion);
        var ofShape = SpecialFunctions.GammaLn(shape);
        var sum = 0.0;
        foreach (var (count, frequency) in _frequencies)
        {
            sum += frequency * (SpecialFunctions.GammaLn(count + shape) - ofShape - SpecialFunctions.GammaLn(count + 1));
        }

        return sum;
    }

    /// <summary>The slope of <see cref="LogCoefficients"/> and <see cref="LogPrior"/> together.</summary>
    public double SlopeWithPrior(double logDispersion)
    {
        var shape = Math.Exp(-logDispersion);
        var sum = 0.0;
        foreach (var (count, frequency) in _frequencies)
        {
            sum += frequency * SlopeOf(count, shape);
        }

        return sum - (PriorPrecision * logDispersion);
    }

    /// <summary>One count's share of the first of those slopes.</summary>
    public static double SlopeOf(double count, double shape) =>
        count > 0 ? shape * (SpecialFunctions.DiGamma(shape) - SpecialFunctions.DiGamma(count + shape)) : 0;
}
