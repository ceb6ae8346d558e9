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
    private const int Height = TiledDesign.Height;

    // A component may be absurd in a row that belongs to the other. Its weight there is 0, and 0 times infinity is not.
    private const float LargestLogMean = 50;

    private readonly RegionRows _rows = mixture.Rows;
    private readonly TiledDesign[] _designs = Array.ConvertAll(mixture.Blocks, glm => new TiledDesign(glm.Design));
    private readonly Vector512<float>[] _offsets = TiledDesign.ByVector(density.Offset);
    private readonly Vector512<float>[] _responses = TiledDesign.ByVector(mixture.Rows.Fitted.Response);
    private readonly Vector512<float>[] _isFitted = TiledDesign.ByVector([.. mixture.Rows.IsFitted.Select(Convert.ToDouble)]);

    // A negative binomial's trials are its response and 1 / d.
    private readonly Vector512<float>[] _fixedSizes =
        TiledDesign.ByVector(mixture.Rows.Counts is null ? mixture.Rows.Fitted.Size : mixture.Rows.Fitted.Response);

    // For each block, a tile's predictors, and then its weighted residuals.
    private readonly Vector512<float>[][] _ofTile = Array.ConvertAll(mixture.Blocks, _ => new Vector512<float>[Height]);

    private float _logOverdispersion;
    private float _shape;
    private float _inverseDispersion;
    private Vector512<float> _overdispersionScore;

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
            gradient[^1] = counts.SlopeWithPrior(position[^1]) + Vector512.Sum(_overdispersionScore);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Logistic(Vector512<float> logOdds) =>
        Vector512<float>.One / (Vector512<float>.One + Exp(-logOdds));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Exp(Vector512<float> exponent) =>
        Vector512.Exp(Vector512.ClampNative(exponent, Vector512.Create(-LargestLogMean), Vector512.Create(LargestLogMean)));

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

        for (var within = 0; within < Height; within++)
        {
            SetResiduals((tile * Height) + within, within);
        }

        for (var block = 0; block < _designs.Length; block++)
        {
            _designs[block].Project(tile, _ofTile[block]);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void SetResiduals(int vector, int within)
    {
        var hot = ComponentAt(_ofTile[Mixture.Hot][within], vector);
        if (!mixture.IsMixed)
        {
            _ofTile[Mixture.Hot][within] = hot.Residual;
            _overdispersionScore += hot.OverdispersionScore;
            return;
        }

        var background = ComponentAt(_ofTile[Mixture.Background][within], vector);
        var priorOdds = _ofTile[Mixture.Zone][within];
        var isHot = Logistic(priorOdds + ((hot.LogLikelihood - background.LogLikelihood) * _inverseDispersion));
        var isNot = Vector512<float>.One - isHot;
        _ofTile[Mixture.Hot][within] = isHot * hot.Residual;
        _ofTile[Mixture.Background][within] = isNot * background.Residual;
        _ofTile[Mixture.Zone][within] = isHot - Logistic(priorOdds);
        _overdispersionScore += (isHot * hot.OverdispersionScore) + (isNot * background.OverdispersionScore);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Component ComponentAt(Vector512<float> fitted, int vector)
    {
        var predictor = fitted + _offsets[vector] + Vector512.Create(_logOverdispersion);
        var (cumulant, mean) = Moments(predictor);
        var response = _responses[vector];
        var shape = _isFitted[vector] * _shape;
        var size = _fixedSizes[vector] + shape;
        var residual = response - (size * mean);
        return new Component((response * predictor) - (size * cumulant), residual, residual + (shape * cumulant));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector512<float> Cumulant, Vector512<float> Mean) Moments(Vector512<float> predictor)
    {
        switch (_rows.Link)
        {
            case CanonicalLink.Log:
                var mean = Exp(predictor);
                return (mean, mean);
            case CanonicalLink.Logit:
                var odds = Exp(predictor);
                var total = Vector512<float>.One + odds;
                return (Vector512.Log(total), odds / total);
            default:
                return (predictor * predictor / 2, predictor);
        }
    }

    private readonly record struct Component(
        Vector512<float> LogLikelihood, Vector512<float> Residual, Vector512<float> OverdispersionScore);
}
