using SimGrid.Core;
using SimGrid.Models.Monotone;

namespace SimGrid.Models.VaryingCoefficients;

/// <summary>Finds modes by Newton's method: to start chains from, and to tell whether a flat prior leaves a posterior.</summary>
internal static class StartingPoint
{
    private const int MostSteps = 200;
    private const int MostNamed = 5;

    // A region's first estimate is drawn to its component's by this share of an average region's information.
    private const double Shrinkage = 0.01;

    public static IEnumerable<string> Faults(DataSet data, VaryingCoefficientsParameters parameters)
    {
        var likelihoods = RegionLikelihood.Of(data, parameters.Family);
        var components = new Neighbourhood(data).Components;
        var undetermined = components.Where(component => Pooled(likelihoods, component, parameters) is null);
        return undetermined.Take(MostNamed).Select(component => Fault(RowsOf(data, component, components.Length), parameters));
    }

    /// <summary>Each region's own estimate, kept finite by a weak pull to the pooled estimate of its component.</summary>
    public static double[][] Of(RegionLikelihood[] likelihoods, int[][] components, VaryingCoefficientsParameters parameters)
    {
        var start = new double[likelihoods.Length][];
        foreach (var component in components)
        {
            var pooled = Pooled(likelihoods, component, parameters)!;
            var pull = new double[pooled.Point.Length];
            for (var term = 0; term < pull.Length; term++)
            {
                var unit = new double[pull.Length];
                unit[term] = 1;
                pull[term] = Shrinkage / (component.Length * pooled.Curvature.Whiten(unit));
            }

            foreach (var region in component)
            {
                var own = FindMode([likelihoods[region]], pooled.Point, pull, parameters.Family);
                start[region] = (own ?? pooled).Point;
            }
        }

        return start;
    }

    private static string RowsOf(DataSet data, int[] component, int components)
    {
        if (components == 1)
        {
            return "the rows";
        }

        var name = data.Regions.Count > 0 ? data.Regions[component[0]] : CovariateSpaces.OnlyRegion;
        return component.Length == 1
            ? $"the rows of region '{name}', which has no neighbour,"
            : $"the rows of region '{name}' and the regions connected to it";
    }

    private static string Fault(string rows, VaryingCoefficientsParameters parameters)
    {
        var counts = parameters.Family == ResponseFamily.Gaussian ? "" : ", or the counts are all 0 or perfectly separated";
        var remedy = parameters.MeanSd is null ? "set mean_sd to give them a proper prior" : "lower mean_sd";
        return $"{rows} do not determine the coefficients "
            + $"(there are too few, or a covariate is constant or collinear{counts}); {remedy}";
    }

    private static Mode? Pooled(RegionLikelihood[] likelihoods, int[] component, VaryingCoefficientsParameters parameters)
    {
        var zero = new double[likelihoods[0].Anchor.Length];
        var precision = Array.ConvertAll(zero, _ => parameters.MeanPrecision);
        return FindMode([.. component.Select(region => likelihoods[region])], zero, precision, parameters.Family);
    }

    // The mode of coefficients that these regions share, under independent normal priors; null if there is none.
    private static Mode? FindMode(RegionLikelihood[] regions, double[] centre, double[] precision, ResponseFamily family)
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
                return new Mode(Moved(1), quadratic);
            }

            if (decrement < 1e-8)
            {
                // Under separation the gain dies away while the steps stay long.
                var isFinite = precision[0] > 0 || regions.All(region => region.LargestChange(step) < 0.1);
                return isFinite ? new Mode(point, quadratic) : null;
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

    private sealed record Mode(double[] Point, Quadratic Curvature);
}
