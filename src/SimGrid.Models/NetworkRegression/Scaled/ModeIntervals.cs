using MathNet.Numerics;
using SimGrid.Numerics;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>Standard errors and intervals from the normal approximation about the posterior mode.</summary>
internal sealed class ModeIntervals
{
    private const int PredictiveDraws = 4000;
    private const int Bisections = 50;

    private readonly NetworkMode _mode;
    private readonly NetworkRegressionParameters _parameters;
    private readonly RandomStream _random;
    private readonly RegionRows _rows;
    private readonly MixtureState _state;
    private readonly int[] _starts;
    private readonly Cholesky _information;

    // A Gaussian variance is estimated, which costs the constants' degrees of freedom and calls for Student's t.
    private readonly double _inflation = 1;
    private readonly double _quantile;

    public ModeIntervals(NetworkMode mode, NetworkRegressionParameters parameters, RandomStream random)
    {
        _mode = mode;
        _parameters = parameters;
        _random = random;
        _rows = mode.Rows;
        _state = mode.Estimate.In(mode.Mixture);
        var density = new MarginalDensity(mode.Mixture) { Dispersion = mode.Estimate.Dispersion };
        double[] position = [.. _state.Points.SelectMany(point => point.Coefficients), mode.Estimate.LogOverdispersion];
        density.Evaluate(position.AsSpan(0, density.Dimension), new double[density.Dimension]);
        var information = new ObservedInformation(mode.Mixture, density);
        information.Observe();
        _information = information.Estimate();
        _starts = density.Starts;
        _quantile = Quantiles.CentralNormal(parameters.Level);
        if (mode.Mixture.HasDispersion)
        {
            var constants = mode.Estimate.HotRanks.Count(rank => rank > 0) + mode.BackgroundTerms.Length;
            var freedom = Math.Max(1.0, _rows.FittedCount - constants);
            _inflation = _rows.FittedCount / freedom;
            _quantile = Quantiles.CentralStudentT(parameters.Level, freedom);
        }
    }

    /// <summary>Gives the summaries of the mode their intervals, and leaves their estimates.</summary>
    public void AddTo(RegionSummaries summaries)
    {
        AddToEffects(Mixture.Hot, _mode.Estimate.HotRanks, summaries.Effects);
        if (_mode.Mixture.IsMixed)
        {
            AddToEffects(Mixture.Zone, _mode.Estimate.ZoneRanks, summaries.ZoneEffects);
            AddToBackground(summaries.Background);
        }

        double[][] variances = [.. _mode.Mixture.Blocks.Select((glm, block) => Variances(block, glm.Design))];
        for (var region = 0; region < _rows.Count; region++)
        {
            var hot = _mode.Mixture.IsMixed ? ChanceOfHot(region, variances[Mixture.Zone][region]) : 1;
            Component[] components =
                [.. variances.Take(Mixture.Zone).Select((of, block) => ComponentOf(block, region, of[region], hot))];
            if (!_rows.IsFitted[region])
            {
                summaries.Predictions[region] = Predictive(region, components) with { Mean = summaries.Predictions[region].Mean };
            }

            if (_mode.Remainder is { } remainder)
            {
                var variance = (Math.Pow(remainder.Retained[region], 2) * variances[0][region]) + remainder.Variance(region);
                components = [new(1, components[0].Centre + remainder.Modes[region], Math.Sqrt(variance))];
            }

            summaries.Means[region] = OfMean(region, components, summaries.Means[region].Mean);
        }
    }

    private static double QuantileOf(Component[] components, double standardised)
    {
        var ends = Array.ConvertAll(components, each => each.Centre + (standardised * each.Sd));
        var low = ends.Min();
        var high = ends.Max();
        for (var step = 0; step < Bisections && low < high; step++)
        {
            var middle = (low + high) / 2;
            var isBelow = components.Sum(each => each.Share * Below((middle - each.Centre) / each.Sd)) < Below(standardised);
            low = isBelow ? middle : low;
            high = isBelow ? high : middle;
        }

        return (low + high) / 2;

        static double Below(double z) => SpecialFunctions.Erfc(-z / Math.Sqrt(2)) / 2;
    }

    // Uncertain log odds act like ones nearer to 0 (MacKay 1992).
    private double ChanceOfHot(int region, double variance)
    {
        var points = _state.Points;
        var ofResponse = _rows.Deviance(points[Mixture.Background], region) - _rows.Deviance(points[Mixture.Hot], region);
        var logOdds = points[Mixture.Zone].Predictor[region] / Math.Sqrt(1 + (Math.PI * variance / 8));
        return ResponseFamily.Binomial.Mean(logOdds + (ofResponse / (2 * _state.Dispersion)));
    }

    private Component ComponentOf(int block, int region, double variance, double hot) => new(
        block == Mixture.Hot ? hot : 1 - hot,
        _state.Points[block].Predictor[region] - _rows.Offset[region] + _rows.Centre,
        Math.Sqrt(variance));

    // Of the products of each row with a block's coefficients.
    private double[] Variances(int block, Matrix rows)
    {
        var padded = new Matrix(rows.Rows, _information.Lower.Rows);
        for (var row = 0; row < rows.Rows; row++)
        {
            rows.Row(row).CopyTo(padded.Row(row)[_starts[block]..]);
        }

        var inflation = block == Mixture.Zone ? 1 : _inflation;
        return Array.ConvertAll(_information.QuadraticForms(padded), variance => inflation * variance);
    }

    // How much of a standardised term's effect enters an effect in the data's units.
    private double Loading(int reported, int term) => (reported, term) switch
    {
        (0, _) => _rows.AtZero(term),
        _ => reported == term ? 1 / _rows.Scales[term] : 0,
    };

    private void AddToEffects(int block, int[] ranks, DrawSummary[][] effects)
    {
        for (var reported = 0; reported < ranks.Length; reported++)
        {
            var isConstant = (reported == 0 ? ranks.Max() : ranks[reported]) <= 1;
            var loadings = new Matrix(isConstant ? 1 : _rows.Count, ranks.Sum());
            var remainder = block == Mixture.Hot && reported == 0 ? _mode.Remainder : null;
            for (var region = 0; region < loadings.Rows; region++)
            {
                var first = 0;
                foreach (var (term, rank) in ranks.Index())
                {
                    var eigenvectors = _mode.Basis.Vectors.Row(region)[..rank];
                    var madeUp = remainder is null ? 0 : (1 - remainder.Retained[region]) * _rows.Terms[term][region];
                    Vectors.AddScaled(loadings.Row(region).Slice(first, rank), Loading(reported, term) - madeUp, eigenvectors);
                    first += rank;
                }
            }

            var variances = Variances(block, loadings);
            for (var region = 0; region < _rows.Count; region++)
            {
                var variance = variances[isConstant ? 0 : region] + (remainder?.Variance(region) ?? 0);
                effects[reported][region] = Symmetric(effects[reported][region].Mean, variance);
            }
        }
    }

    private void AddToBackground(DrawSummary[] background)
    {
        var terms = _mode.BackgroundTerms;
        var loadings = new Matrix(terms.Length, terms.Length);
        terms.SelectMany(reported => terms.Select(term => Loading(reported, term))).ToArray().CopyTo(loadings.Values, 0);
        foreach (var (row, variance) in Variances(Mixture.Background, loadings).Index())
        {
            background[row] = Symmetric(background[row].Mean, variance);
        }
    }

    private DrawSummary Symmetric(double estimate, double variance)
    {
        var se = Math.Sqrt(variance);
        return new DrawSummary(estimate, se, estimate - (_quantile * se), estimate + (_quantile * se));
    }

    // The interval is made on the link's scale, and the SE by the delta method.
    private DrawSummary OfMean(int region, Component[] components, double estimate)
    {
        var variance = components.Where(each => each.Share > 0).Sum(each =>
            each.Share * (Math.Pow(Mean(each.Centre) - estimate, 2) + Math.Pow(Slope(each.Centre) * each.Sd, 2)));
        var lower = Mean(QuantileOf(components, -_quantile));
        return new DrawSummary(estimate, Math.Sqrt(variance), lower, Mean(QuantileOf(components, _quantile)));

        double Mean(double predictor) => (_rows.Sizes[region] * _parameters.Response.Mean(predictor)) + _rows.Shift;

        double Slope(double predictor) => _rows.MeanLink switch
        {
            CanonicalLink.Log => Mean(predictor),
            CanonicalLink.Logit => Mean(predictor) * _parameters.Response.Mean(-predictor),
            _ => 1,
        };
    }

    private DrawSummary Predictive(int region, Component[] components)
    {
        var estimate = _mode.Estimate;
        var dispersion = _rows.IsOverdispersed ? Math.Exp(estimate.LogOverdispersion) : _inflation * estimate.Dispersion;
        var responses = new double[PredictiveDraws];
        foreach (ref var response in responses.AsSpan())
        {
            var component = _random.Uniform() < components[0].Share ? components[0] : components[^1];
            var predictor = component.Centre + (component.Sd * _random.Normal());
            response = _rows.DrawResponse(region, predictor, dispersion, _random) + _rows.Shift;
        }

        return DrawSummary.Of(responses, _parameters.Level);
    }

    /// <summary>The normal posterior of a region's predictor if it is hot, or if it is not.</summary>
    private readonly record struct Component(double Share, double Centre, double Sd);
}
