using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression;

/// <summary>
/// The gradient of <see cref="MarginalDensity"/> in single precision, in one pass over the designs. It only steers paths, so its
/// rounding does not reach the posterior.
/// </summary>
internal sealed class SingleGradient(Mixture mixture, MarginalDensity density)
{
    private const int Height = TiledDesign.VectorsOfTile;

    private readonly RegionRows _rows = mixture.Rows;
    private readonly TiledDesign[] _designs = Array.ConvertAll(mixture.Blocks, glm => new TiledDesign(glm.Design));
    private readonly Vector256<float>[] _offsets = TiledDesign.ByVector(density.Offset);
    private readonly Vector256<float>[] _responses = TiledDesign.ByVector(mixture.Rows.Fitted.Response);
    private readonly Vector256<float>[] _isFitted = TiledDesign.ByVector([.. mixture.Rows.IsFitted.Select(Convert.ToDouble)]);

    // A negative binomial's trials are its response and 1 / d.
    private readonly Vector256<float>[] _fixedSizes =
        TiledDesign.ByVector(mixture.Rows.Counts is null ? mixture.Rows.Fitted.Size : mixture.Rows.Fitted.Response);

    // For each block, a tile's predictors, and then its weighted residuals.
    private readonly Vector256<float>[][] _ofTile = Array.ConvertAll(mixture.Blocks, _ => new Vector256<float>[Height]);
    private readonly Component[] _hot = new Component[Height];
    private readonly Component[] _background = new Component[Height];
    private readonly Vector256<float>[] _isHot = new Vector256<float>[Height];

    private float _logOverdispersion;
    private float _shape;
    private float _inverseDispersion;
    private Vector256<float> _overdispersionScore;

    public void Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        Begin(position);
        for (var tile = 0; tile < TiledDesign.TilesOf(_rows.Count); tile++)
        {
            AddTile(tile);
        }

        for (var block = 0; block < _designs.Length; block++)
        {
            _designs[block].End(gradient[RangeOf(block)]);
            density.AddPrior(block, position[RangeOf(block)], gradient[RangeOf(block)]);
        }

        if (_rows.Counts is { } counts)
        {
            gradient[^1] = counts.SlopeWithPrior(position[^1]) + Vector256.Sum(_overdispersionScore);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Logistic(Vector256<float> logOdds) =>
        Vector256<float>.One / (Vector256<float>.One + SingleExp.Of(-logOdds));

    private Range RangeOf(int block) => density.Starts[block]..density.Starts[block + 1];

    private void Begin(ReadOnlySpan<double> position)
    {
        _logOverdispersion = _rows.Counts is null ? 0 : (float)position[^1];
        _shape = _rows.Counts is null ? 0 : (float)Math.Exp(-position[^1]);
        _inverseDispersion = (float)(1 / density.Dispersion);
        _overdispersionScore = default;
        for (var block = 0; block < _designs.Length; block++)
        {
            _designs[block].Begin(position[RangeOf(block)]);
        }
    }

    private void AddTile(int tile)
    {
        for (var block = 0; block < _designs.Length; block++)
        {
            _designs[block].Predict(tile, _ofTile[block]);
        }

        SetComponents(tile, _ofTile[Mixture.Hot], _hot);
        if (mixture.IsMixed)
        {
            SetComponents(tile, _ofTile[Mixture.Background], _background);
            SetMixedResiduals();
        }
        else
        {
            SetPlainResiduals();
        }

        for (var block = 0; block < _designs.Length; block++)
        {
            _designs[block].Project(tile, _ofTile[block]);
        }
    }

    // These loops are short, so that the processor can work on several rows' exponentials at once.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void SetComponents(int tile, Vector256<float>[] fitted, Component[] components)
    {
        for (var within = 0; within < Height; within++)
        {
            components[within] = ComponentAt(fitted[within], (tile * Height) + within);
        }
    }

    private void SetPlainResiduals()
    {
        for (var within = 0; within < Height; within++)
        {
            _ofTile[Mixture.Hot][within] = _hot[within].Residual;
            _overdispersionScore += _hot[within].OverdispersionScore;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void SetMixedResiduals()
    {
        var ofZone = _ofTile[Mixture.Zone];
        for (var within = 0; within < Height; within++)
        {
            var evidence = (_hot[within].LogLikelihood - _background[within].LogLikelihood) * _inverseDispersion;
            _isHot[within] = Logistic(ofZone[within] + evidence);
        }

        for (var within = 0; within < Height; within++)
        {
            ofZone[within] = _isHot[within] - Logistic(ofZone[within]);
        }

        for (var within = 0; within < Height; within++)
        {
            var hot = _hot[within];
            var background = _background[within];
            var isHot = _isHot[within];
            var isNot = Vector256<float>.One - isHot;
            _ofTile[Mixture.Hot][within] = isHot * hot.Residual;
            _ofTile[Mixture.Background][within] = isNot * background.Residual;
            _overdispersionScore += (isHot * hot.OverdispersionScore) + (isNot * background.OverdispersionScore);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Component ComponentAt(Vector256<float> fitted, int vector)
    {
        var predictor = fitted + _offsets[vector] + Vector256.Create(_logOverdispersion);
        var (cumulant, mean) = Moments(predictor);
        var response = _responses[vector];
        var shape = _isFitted[vector] * _shape;
        var size = _fixedSizes[vector] + shape;
        var residual = response - (size * mean);
        return new Component((response * predictor) - (size * cumulant), residual, residual + (shape * cumulant));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector256<float> Cumulant, Vector256<float> Mean) Moments(Vector256<float> predictor)
    {
        switch (_rows.Link)
        {
            case CanonicalLink.Log:
                var mean = SingleExp.Of(predictor);
                return (mean, mean);
            case CanonicalLink.Logit:
                var odds = SingleExp.Of(predictor);
                var total = Vector256<float>.One + odds;
                return (Vector256.Log(total), odds / total);
            default:
                return (predictor * predictor / 2, predictor);
        }
    }

    private readonly record struct Component(
        Vector256<float> LogLikelihood, Vector256<float> Residual, Vector256<float> OverdispersionScore);
}
