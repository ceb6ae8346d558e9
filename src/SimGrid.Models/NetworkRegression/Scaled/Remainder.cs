using SimGrid.Numerics.Glm;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>
/// The part of the intercept that is too rough for its eigenvectors, taken as independent between regions. The fit counted it
/// as noise. Here each region gets its own back, by a normal approximation given its response.
/// </summary>
internal sealed class Remainder
{
    // With half of a Gaussian variance, the error of a mean is the same whatever the true share.
    private const double LargestShare = 0.5;

    // Overdispersion up to this multiple of a field's own variance between neighbours cannot be told from a rougher field.
    private const double LocalVariances = 2;

    // Beyond this variance on the link's scale, means would chase single high counts.
    private const double LargestExcess = 0.25;
    private const int NewtonSteps = 30;

    private readonly RegionRows _rows;
    private readonly double _variance;
    private readonly double[] _smooth;

    /// <param name="intercept">The shape of the intercept in a model without zones.</param>
    public Remainder(Mixture mixture, Estimate mode, Spectrum spectrum, EffectShape intercept)
    {
        _rows = mixture.Rows;
        var predictors = mode.In(mixture).Points[Mixture.Hot].Predictor;
        _smooth = [.. predictors.Select((predictor, region) => predictor - _rows.Offset[region] + _rows.Centre)];
        var missed = spectrum.MissedVariance(intercept);
        var mostOfExcess = Math.Min(LocalVariances * spectrum.LocalVariance(intercept), LargestExcess);
        _variance = mixture.HasDispersion
            ? mode.Dispersion * Math.Min(missed, LargestShare)
            : Math.Max(missed, Math.Min(ExcessVariance(mode), mostOfExcess));
        Modes = new double[_rows.Count];
        Retained = _rows.Constant(1);
        foreach (var region in Enumerable.Range(0, _rows.Count).Where(region => _rows.IsFitted[region]))
        {
            Condition(region, 1 / NoiseLeft(region, mode));
        }
    }

    /// <summary>Each region's remainder at the posterior mode.</summary>
    public double[] Modes { get; }

    /// <summary>The share of an error in the smooth predictor that the remainder does not make up for.</summary>
    public double[] Retained { get; }

    /// <summary>Given the smooth predictor.</summary>
    public double Variance(int region) => _variance * Retained[region];

    /// <summary>A draw, given one of the smooth predictor. Without a response, it leaves a count's mean unchanged.</summary>
    public double Draw(int region, double predictor, RandomStream random)
    {
        var centre = Modes[region] - ((1 - Retained[region]) * (predictor - _smooth[region]));
        var skew = _rows.MeanLink == CanonicalLink.Log ? Variance(region) / 2 : 0;
        return centre - skew + (Math.Sqrt(Variance(region)) * random.Normal());
    }

    // The variance on the link's scale that would explain the overdispersion of counts.
    private double ExcessVariance(Estimate mode)
    {
        if (!_rows.IsOverdispersed)
        {
            return 0;
        }

        var means = Array.ConvertAll(_smooth, predictor => _rows.Family.Mean(predictor));
        var excess = means.Select((mean, region) => _rows.Inflation(region, mean, Math.Exp(mode.LogOverdispersion)) - 1).Sum();
        return excess / means.Select((mean, region) => _rows.PlainVariance(region, mean)).Sum();
    }

    // The dispersion of a response about its mean, once the remainder is part of that mean.
    private double NoiseLeft(int region, Estimate mode)
    {
        if (_rows.Family == ResponseFamily.Gaussian)
        {
            return mode.Dispersion - _variance;
        }

        var mean = _rows.Family.Mean(_smooth[region]);
        var whole = _rows.IsOverdispersed ? _rows.Inflation(region, mean, Math.Exp(mode.LogOverdispersion)) : 1;
        return Math.Max(1, whole - (_variance * _rows.PlainVariance(region, mean)));
    }

    private void Condition(int region, double weight)
    {
        for (var step = 0; step < NewtonSteps; step++)
        {
            var mean = _rows.Family.Mean(_smooth[region] + Modes[region]);
            var score = weight * (_rows.Responses[region] - (_rows.Sizes[region] * mean));
            Retained[region] = 1 / (1 + (_variance * weight * _rows.PlainVariance(region, mean)));
            var change = Retained[region] * ((_variance * score) - Modes[region]);
            Modes[region] += _rows.Family == ResponseFamily.Gaussian ? change : Math.Clamp(change, -1, 1);
        }
    }
}
