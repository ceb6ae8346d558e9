using System.Collections.Immutable;
using SimGrid.Core;
using SimGrid.Numerics;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The origin and the unit in which the sampler measures one column.</summary>
internal readonly record struct Measure(double Origin, double Unit)
{
    // Rounding to 8 digits of the spread removes what a change of units left in the last bits, which a chain would amplify.
    private const double Grid = 1 << 26;
    private const double Farthest = 1e100;
    private const double MedianDistanceOfNormal = 0.6745;

    public static Measure AsGiven => new(0, 1);

    public static Measure OfMoments(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        var mean = sorted.Average();
        var sd = Math.Sqrt(sorted.Average(value => (value - mean) * (value - mean)));
        return new(mean, sd > 0 ? sd : 1);
    }

    /// <summary>Values that equal the median are left out of the spread, so a column of mostly one value has one too.</summary>
    public static Measure OfMedians(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        var median = Quantiles.OfSorted(sorted, 0.5);
        double[] distances = [.. sorted.Select(value => Math.Abs(value - median)).Where(distance => distance > 0).Order()];
        return new(median, distances.Length > 0 ? distances[(distances.Length - 1) / 2] / MedianDistanceOfNormal : 1);
    }

    public ImmutableArray<double> Standardise(ImmutableArray<double> values)
    {
        var (origin, unit) = this;
        return [.. values.Select(value => Math.Round(Math.Clamp((value - origin) / unit, -Farthest, Farthest) * Grid) / Grid)];
    }

    public double ToData(double standardised) => Origin + (Unit * standardised);
}

/// <summary>How the sampler's response and covariates are measured.</summary>
internal sealed record Units(Measure Response, Measure[] Covariates)
{
    public static Units AsGiven(Observations rows) => new(Measure.AsGiven, [.. rows.Covariates.Select(_ => Measure.AsGiven)]);

    public static Units Standard(Observations rows, SpatiotemporalParameters parameters)
    {
        return new(Of(rows.Response), [.. rows.Covariates.Select(covariate => Of(covariate.Values))]);

        // A prior that the user gives the intercepts is about the data's own origin, which must therefore stay.
        Measure Of(ImmutableArray<double> values)
        {
            var measure = parameters is CompositeQuantileParameters ? Measure.OfMedians(values) : Measure.OfMoments(values);
            return parameters.InterceptVariance is null ? measure : measure with { Origin = 0 };
        }
    }

    /// <summary>The data's slope that is a slope of 1 to the sampler.</summary>
    public double OfSlope(int covariate) => Response.Unit / Covariates[covariate].Unit;

    public Observations Standardise(Observations rows) => rows with
    {
        Response = Response.Standardise(rows.Response),
        Covariates = [.. rows.Covariates.Zip(Covariates, (x, measure) => x with { Values = measure.Standardise(x.Values) })],
    };
}
