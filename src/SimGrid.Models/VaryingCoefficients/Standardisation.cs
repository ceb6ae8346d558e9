using MathNet.Numerics.Statistics;
using SimGrid.Core;

namespace SimGrid.Models.VaryingCoefficients;

/// <summary>The data and the priors as the sampler has them, and the way back to the data's units.</summary>
internal sealed class Standardisation
{
    private static readonly (double Mean, double Sd) AsGiven = (0, 1);

    private readonly (double Mean, double Sd) _response;
    private readonly (double Mean, double Sd)[] _covariates;

    public Standardisation(DataSet data, VaryingCoefficientsParameters parameters)
    {
        var rows = data.Rows;
        var isScaled = parameters.Priors == Priors.Scaled;
        var ofResponse = isScaled && parameters.Family == ResponseFamily.Gaussian ? Moments(rows.Response) : AsGiven;

        // A written prior on the coefficients is about those of the data as given.
        var movesTerms = isScaled && parameters is { CarScale: null, MeanSd: null };
        _response = movesTerms ? ofResponse : AsGiven;
        _covariates = [.. rows.Covariates.Select(covariate => movesTerms ? Moments(covariate.Values) : AsGiven)];

        var noiseScale = parameters.NoiseScale ?? (VaryingCoefficientsParameters.DefaultScale * ofResponse.Sd * ofResponse.Sd);
        Parameters = parameters with { NoiseScale = noiseScale / _response.Sd / _response.Sd };
        var covariates = rows.Covariates.Zip(_covariates, (each, by) => each with { Values = [.. Move(each.Values, by)] });
        Data = data with { Rows = rows with { Response = [.. Move(rows.Response, _response)], Covariates = [.. covariates] } };
    }

    /// <summary>Only its fitted rows are standardised.</summary>
    public DataSet Data { get; }

    public VaryingCoefficientsParameters Parameters { get; }

    /// <summary>One of a region's coefficients in the data's units, from all of them in the sampler's.</summary>
    public double Coefficient(double[] standard, int term) => term > 0
        ? Unit(term) * standard[term]
        : _response.Mean + (_response.Sd * standard[0])
            - _covariates.Select((covariate, axis) => covariate.Mean * Coefficient(standard, axis + 1)).Sum();

    /// <summary>The sampler's unit of a coefficient. That of the intercept is the response's.</summary>
    public double Unit(int term) => term > 0 ? _response.Sd / _covariates[term - 1].Sd : _response.Sd;

    private static IEnumerable<double> Move(IEnumerable<double> values, (double Mean, double Sd) by) =>
        values.Select(value => (value - by.Mean) / by.Sd);

    private static (double Mean, double Sd) Moments(IReadOnlyList<double> values) =>
        values.All(value => value == values[0]) ? (values[0], 1) : (values.Mean(), values.PopulationStandardDeviation());
}
