using SimGrid.Core;
using SimGrid.Models.Monotone;

namespace SimGrid.Models.VaryingCoefficients;

/// <summary>Finds modes by Newton's method: to start chains from, and to tell whether a flat prior leaves a posterior.</summary>
internal static class StartingPoint
{
    private const int MostSteps = 200, MostNamed = 5;

    // A region's first estimate is drawn to its component's by this share of an average region's information.
    private const double Shrinkage = 0.01;

    public static IEnumerable<string> Faults(DataSet data, VaryingCoefficientsParameters parameters)
    {
        var likelihoods = RegionLikelihood.Of(data, parameters.Family);
        var components = new Neighbourhood(data).Components;
        var undetermined = components.Where(component => Pooled(likelihoods, component, parameters) is null);
        return undetermined.Take(MostNamed).Select(component =>
        {
            var name = data.Regions.Count > 0 ? data.Regions[component[0]] : CovariateSpaces.OnlyRegion;
            var place = components.Length == 1 ? "the rows"
                : component.Length == 1 ? $"the rows of region '{name}', which has no neighbour,"
                : $"the rows of region '{name}' and the regions connected to it";
            var counts = parameters.Family == ResponseFamily.Gaussian ? "" : ", or the counts are all 0 or perfectly separated";
            return $"{place} do not determine the coefficients "
                + $"(there are too few, or a covariate is constant or collinear{counts}); "
                + (parameters.MeanSd is null ? "set mean_sd to give them a proper prior" : "lower mean_sd");
        });
    }

    /// <summary>Each region's own estimate, kept finite by a weak pull to the pooled estimate of its component.</summary>
    public static double[][] Of(RegionLikelihood[] likelihoods, int[][] components, VaryingCoefficientsParameters parameters)
    {
        var start = new double[likelihoods.Length][];
        foreach (var component in components)
        {
            var (pooled, curvature) = Pooled(likelihoods, component, parameters)!.Value;
            var pull = new double[pooled.Length];
            for (var term = 0; term < pull.Length; term++)
            {
                var unit = new double[pull.Length];
                unit[term] = 1;
                pull[term] = Shrinkage / (component.Length * curvature.Whiten(unit));
            }

            foreach (var region in component)
            {
                start[region] = Mode([likelihoods[region]], pooled, pull, parameters.Family)?.Point ?? pooled;
            }
        }

        return start;
    }

    private static (double[] Point, Quadratic Curvature)? Pooled(
        RegionLikelihood[] likelihoods, int[] component, VaryingCoefficientsParameters parameters)
    {
        var zero = new double[likelihoods[0].Anchor.Length];
        var precision = Array.ConvertAll(zero, _ => 1 / (parameters.MeanSd * parameters.MeanSd) ?? 0);
        return Mode([.. component.Select(region => likelihoods[region])], zero, precision, parameters.Family);
    }

    // The mode of coefficients that these regions share, under independent normal priors; null if there is none.
    private static (double[] Point, Quadratic Curvature)? Mode(
        RegionLikelihood[] regions, double[] centre, double[] precision, ResponseFamily family)
    {
        double Height(double[] at) => regions.Sum(region => region.LogLikelihood(at))
            - at.Select((value, term) => precision[term] * Math.Pow(value - centre[term], 2) / 2).Sum();

        var point = centre;
        var quadratic = new Quadratic(centre.Length);
        for (var iteration = 0; iteration < MostSteps; iteration++)
        {
            quadratic.Reset([.. point.Select((value, term) => precision[term] * (centre[term] - value))], precision);
            foreach (var region in regions)
            {
                region.ExpandAt(point);
                region.AddTo(quadratic, point, dispersion: 1);
            }

            if (!quadratic.Factor())
            {
                return null;
            }

            var step = quadratic.Gradient;
            var decrement = quadratic.Whiten(step);
            quadratic.Correlate(step);
            double[] Moved(double length) => [.. point.Select((value, term) => value + (length * step[term]))];
            if (family == ResponseFamily.Gaussian)
            {
                return (Moved(1), quadratic);
            }

            if (decrement < 1e-8)
            {
                // Under separation the gain dies away while the steps stay long.
                return precision[0] > 0 || regions.All(region => region.LargestChange(step) < 0.1) ? (point, quadratic) : null;
            }

            // Near the mode the gain is lost in rounding, and the whole step is safe.
            var length = 1.0;
            var height = Height(point);
            while (decrement > 1e-3 && length > 1e-30 && !(Height(Moved(length)) >= height))
            {
                length /= 2;
            }

            point = Moved(length);
        }

        return null;
    }
}
