using System.Numerics.Tensors;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression;

/// <summary>
/// The log posterior with the zones' indicators summed out. A position holds each block's coefficients in turn, and last a
/// negative binomial's log d. Its gradient is that of the separate regressions, with rows weighted as EM weighs them.
/// </summary>
internal sealed class MarginalDensity
{
    private readonly Mixture _mixture;
    private readonly RegionRows _rows;

    // With the rows along each line, both products run over long vectors however few the coefficients are.
    private readonly Matrix[] _designs;
    private readonly double[] _isFitted;
    private readonly double[] _hotLikelihood;
    private readonly double[] _backgroundLikelihood;
    private readonly double[] _notHot;
    private readonly double[] _byRow;
    private readonly double[] _pull;

    public MarginalDensity(Mixture mixture)
    {
        _mixture = mixture;
        _rows = mixture.Rows;
        _designs = Array.ConvertAll(mixture.Blocks, glm => glm.Design.Transposed());
        Offset = _rows.Counts is null ? _rows.Offset : [.. _rows.Sizes.Select(size => _rows.Centre + Math.Log(size))];
        _isFitted = Array.ConvertAll(_rows.IsFitted, isFitted => isFitted ? 1.0 : 0);
        _hotLikelihood = new double[_rows.Count];
        _backgroundLikelihood = new double[_rows.Count];
        Hot = _rows.Constant(1);
        _notHot = new double[_rows.Count];
        _byRow = new double[_rows.Count];
        Sizes = [.. _rows.Fitted.Size];
        Points = Array.ConvertAll(_designs, design => new GlmPoint(new double[design.Rows], _rows.Count));
        Starts = [.. Enumerable.Range(0, _designs.Length + 1).Select(block => _designs.Take(block).Sum(design => design.Rows))];
        _pull = new double[Starts[^1]];
    }

    /// <summary>Where each block starts in a position, and where the last one ends.</summary>
    public int[] Starts { get; }

    public int Dimension => Starts[^1] + (_rows.Counts is null ? 0 : 1);

    /// <summary>Of the hot and the background regression, but for a negative binomial's log d.</summary>
    public double[] Offset { get; }

    /// <summary>A Gaussian response's variance, on which the density is conditional.</summary>
    public double Dispersion { get; set; } = 1;

    /// <summary>At the last position, as is all that follows. Of the zones, only predictors and means are set.</summary>
    public GlmPoint[] Points { get; }

    /// <summary>Each row's trials or exposure.</summary>
    public double[] Sizes { get; }

    /// <summary>Each region's probability of being hot, given its response.</summary>
    public double[] Hot { get; }

    /// <summary>The negative binomial's 1 / d.</summary>
    public double Shape { get; private set; }

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        var logOverdispersion = _rows.Counts is null ? 0 : position[^1];
        SetPoints(position, logOverdispersion);
        var logDensity = LogLikelihood();
        for (var block = 0; block < Points.Length; block++)
        {
            logDensity += AddBlock(block, gradient[Starts[block]..Starts[block + 1]]);
        }

        if (_rows.Counts is { } counts)
        {
            logDensity += counts.LogCoefficients(logOverdispersion) + NegativeBinomialCounts.LogPrior(logOverdispersion);
            gradient[^1] = counts.SlopeWithPrior(logOverdispersion);
            for (var region = 0; region < _rows.Count; region++)
            {
                gradient[^1] += OverdispersionScore(region);
            }
        }

        return logDensity;
    }

    /// <summary>Turns the product of a block's design and weighted residuals into its gradient. Returns its log prior.</summary>
    public double AddPrior(int block, ReadOnlySpan<double> coefficients, Span<double> gradient)
    {
        var pull = _pull.AsSpan(0, gradient.Length);
        var scale = block == Mixture.Zone ? 1 : 1 / Dispersion;
        DesignKernel.Project(_mixture.Blocks[block].Penalty, 0, coefficients, pull);
        Vectors.AddScaled(gradient, -1, pull);
        TensorPrimitives.Multiply(gradient, scale, gradient);
        return -scale * Vectors.Dot(coefficients, pull) / 2;
    }

    /// <summary>The slope of a component's log likelihood in its predictor.</summary>
    public double Score(int block, int region) =>
        (_rows.Fitted.Response[region] - (Sizes[region] * Points[block].Mean[region])) / Dispersion;

    /// <summary>The slope of a row's log likelihood in log d, but for that of its binomial coefficient.</summary>
    public double OverdispersionScore(int region)
    {
        var score = Hot[region] * OfComponent(Mixture.Hot);
        return _isFitted[region] * (_mixture.IsMixed ? score + ((1 - Hot[region]) * OfComponent(Mixture.Background)) : score);

        double OfComponent(int block) => Score(block, region) + (Shape * Points[block].Cumulant[region]);
    }

    private void SetPoints(ReadOnlySpan<double> position, double logOverdispersion)
    {
        if (_rows.Counts is not null)
        {
            Shape = Math.Exp(-logOverdispersion);
            _rows.Fitted.Response.CopyTo(Sizes, 0);
            Vectors.AddScaled(Sizes, Shape, _isFitted);
        }

        for (var block = 0; block < Points.Length; block++)
        {
            var point = Points[block];
            position[Starts[block]..Starts[block + 1]].CopyTo(point.Coefficients);
            if (block == Mixture.Zone)
            {
                Array.Clear(point.Predictor);
                DesignKernel.AddFitted(_designs[block], 0, point.Coefficients, point.Predictor);
                continue;
            }

            TensorPrimitives.Add(Offset, logOverdispersion, point.Predictor);
            DesignKernel.AddFitted(_designs[block], 0, point.Coefficients, point.Predictor);
            _rows.Link.Evaluate(point.Predictor, point.Cumulant, point.Mean, point.Variance);
        }
    }

    // A row gives log((1 - π) f0 + π f1), which is log f0 + softplus(its posterior log odds) - softplus(its prior log odds).
    private double LogLikelihood()
    {
        ComponentLikelihood(Points[Mixture.Hot], _hotLikelihood);
        if (!_mixture.IsMixed)
        {
            return Vectors.Dot(_isFitted, _hotLikelihood);
        }

        var zone = Points[Mixture.Zone];
        ComponentLikelihood(Points[Mixture.Background], _backgroundLikelihood);
        TensorPrimitives.Subtract(_hotLikelihood, _backgroundLikelihood, _byRow);
        TensorPrimitives.Add(_byRow, zone.Predictor, _byRow);

        // A held-out row's two odds are the same, so it adds nothing.
        var ofOdds = LogisticKernel.Evaluate(_byRow, Hot) - LogisticKernel.Evaluate(zone.Predictor, zone.Mean);
        return Vectors.Dot(_isFitted, _backgroundLikelihood) + ofOdds;
    }

    private void ComponentLikelihood(GlmPoint point, double[] logLikelihoods)
    {
        TensorPrimitives.Multiply(_rows.Fitted.Response, point.Predictor, logLikelihoods);
        TensorPrimitives.Multiply(Sizes, point.Cumulant, _byRow);
        TensorPrimitives.Subtract(logLikelihoods, _byRow, logLikelihoods);
        TensorPrimitives.Multiply(logLikelihoods, 1 / Dispersion, logLikelihoods);
    }

    // Writes a block's gradient, and returns its log prior.
    private double AddBlock(int block, Span<double> gradient)
    {
        WeighScores(block);
        DesignKernel.Project(_designs[block], 0, _byRow, gradient);
        return AddPrior(block, Points[block].Coefficients, gradient);
    }

    private void WeighScores(int block)
    {
        var means = Points[block].Mean;
        if (block == Mixture.Zone)
        {
            TensorPrimitives.Subtract(Hot, means, _byRow);
            return;
        }

        TensorPrimitives.Multiply(Sizes, means, _byRow);
        TensorPrimitives.Subtract(_rows.Fitted.Response, _byRow, _byRow);
        if (block == Mixture.Hot)
        {
            TensorPrimitives.Multiply(Hot, _byRow, _byRow);
        }
        else
        {
            TensorPrimitives.Subtract(1, Hot, _notHot);
            TensorPrimitives.Multiply(_notHot, _byRow, _byRow);
        }
    }
}
