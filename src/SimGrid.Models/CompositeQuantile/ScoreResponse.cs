namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// How the effects answer a score for each row. It solves with the sampler's own blocks, so it respects the constraints and a
/// large panel stays sparse.
/// </summary>
internal sealed class ScoreResponse
{
    private const int MostSweeps = 200;
    private const double Settled = 1e-4;

    private readonly PriorVariances _variances;
    private readonly WorkingModel _working;
    private readonly EffectBlocks _blocks;
    private readonly JointBlock? _joint;
    private readonly Effects _response;

    public ScoreResponse(
        CellLayout layout, SpatiotemporalParameters parameters, EffectBasis? basis, PriorVariances variances, double[] curvatures)
    {
        var interceptVariance = variances.Hyperpriors.InterceptVariance;
        _variances = variances;
        _working = new WorkingModel(layout);
        _working.Collapse(curvatures, []);
        _blocks = new EffectBlocks(layout, _working, interceptVariance);
        _response = new Effects(layout, parameters.VaryingSlopes);
        if (basis is not null)
        {
            _joint = new JointBlock(basis, _working, new Effects(layout, parameters.VaryingSlopes), interceptVariance);
            _joint.Factor(variances, scale: 1);
        }
    }

    /// <summary>At once, or by Gauss-Seidel sweeps until one adds little movement. The next call overwrites it.</summary>
    public Effects To(double[] scores)
    {
        _working.Collapse([], scores);
        Array.Clear(_response.Values);
        Span<double> shift = [0];
        if (_joint is not null)
        {
            _joint.Update(_response, ref shift[0], random: null);
            return _response;
        }

        var before = 0.0;
        for (var sweep = 0; sweep < MostSweeps; sweep++)
        {
            _blocks.Update(_response, shift, _variances, random: null);
            if (_working.Movement - before <= Settled * _working.Movement)
            {
                break;
            }

            before = _working.Movement;
        }

        return _response;
    }
}
