using MathNet.Numerics;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>
/// The log likelihood with all its constants, so that models with and without zones or overdispersion compare. Overdispersed
/// counts are negative binomial, or beta-binomial with shapes that sum to 1 / d.
/// </summary>
internal sealed class RowLikelihood(RegionRows rows, MixtureState state)
{
    // So that a probability which rounds to 0 or 1 has a logarithm.
    private const double LeastMean = 1e-15;

    private const int NewtonSteps = 12;

    // For each component, the mean of each region's response at a size of 1.
    private readonly double[][] _means = [.. state.Points.Take(Mixture.Zone).Select(point => Means(rows, point))];

    /// <summary>The log density of a mixture, from those of its components and the log odds of the first.</summary>
    public static double Mixed(double ifHot, double ifNot, double logOdds) =>
        ifNot + ResponseFamily.Binomial.Cumulant(ifHot - ifNot + logOdds) - ResponseFamily.Binomial.Cumulant(logOdds);

    public double Total(double logOverdispersion)
    {
        var shape = Math.Exp(-logOverdispersion);
        var total = 0.0;
        foreach (var region in Enumerable.Range(0, rows.Count).Where(region => rows.IsFitted[region]))
        {
            var ifHot = Of(region, _means[Mixture.Hot][region], shape);
            total += state.Points is [_, _, var zone]
                ? Mixed(ifHot, Of(region, _means[Mixture.Background][region], shape), zone.Predictor[region])
                : ifHot;
        }

        return total;
    }

    /// <summary>The log density of a response whose predictor is uncertain, by Laplace's method.</summary>
    public double Integrated(int region, Normal predictor)
    {
        var overdispersion = Math.Exp(rows.LogOverdispersion);
        var longest = rows.Family == ResponseFamily.Gaussian ? double.PositiveInfinity : 1;
        var shift = 0.0;
        var curvature = 0.0;
        for (var step = 0; step < NewtonSteps; step++)
        {
            var mean = rows.Family.Mean(predictor.Centre + shift);
            var noise = rows.IsOverdispersed ? rows.Inflation(region, mean, overdispersion) : state.Dispersion;
            var score = (rows.Responses[region] - (rows.Sizes[region] * mean)) / noise;
            curvature = (rows.PlainVariance(region, mean) / noise) + (1 / predictor.Variance);
            shift += Math.Clamp((score - (shift / predictor.Variance)) / curvature, -longest, longest);
        }

        var atBest = Of(region, rows.Family.Mean(predictor.Centre + shift), 1 / overdispersion);
        return atBest - (((shift * shift / predictor.Variance) + Math.Log(predictor.Variance * curvature)) / 2);
    }

    /// <summary>The information that a count holds on a component's predictor.</summary>
    public double Information(int block, int region, double overdispersion) =>
        rows.PlainVariance(region, _means[block][region]) / rows.Inflation(region, _means[block][region], overdispersion);

    private static double[] Means(RegionRows rows, GlmPoint point)
    {
        double[] predictors = [.. point.Predictor.Select((predictor, region) => predictor - rows.Offset[region] + rows.Centre)];
        var means = new double[rows.Count];
        rows.MeanLink.Evaluate(predictors, new double[rows.Count], means, new double[rows.Count]);
        return means;
    }

    private static double Rising(double from, double steps) =>
        steps == 0 ? 0 : SpecialFunctions.GammaLn(from + steps) - SpecialFunctions.GammaLn(from);

    private double Of(int region, double mean, double shape)
    {
        var response = rows.Responses[region];
        var size = rows.Sizes[region];
        return rows.MeanLink switch
        {
            CanonicalLink.Log => OfCount(response, Math.Max(size * mean, LeastMean), shape),
            CanonicalLink.Logit => OfSuccesses(response, size, Math.Clamp(mean, LeastMean, 1 - LeastMean), shape),
            _ => -(Math.Log(2 * Math.PI * state.Dispersion) + ((response - mean) * (response - mean) / state.Dispersion)) / 2,
        };
    }

    private double OfCount(double count, double mean, double shape)
    {
        var kernel = rows.IsOverdispersed
            ? Rising(shape, count) + (count * Math.Log(mean / shape)) - ((count + shape) * Math.Log(1 + (mean / shape)))
            : (count * Math.Log(mean)) - mean;
        return kernel - Rising(1, count);
    }

    private double OfSuccesses(double successes, double trials, double share, double shape)
    {
        var failures = trials - successes;
        var kernel = rows.IsOverdispersed
            ? Rising(shape * share, successes) + Rising(shape * (1 - share), failures) - Rising(shape, trials)
            : (successes * Math.Log(share)) + (failures * Math.Log(1 - share));
        return kernel + Rising(failures + 1, successes) - Rising(1, successes);
    }
}
