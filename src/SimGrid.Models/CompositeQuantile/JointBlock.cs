using SimGrid.Core;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>All effects and a shift of the intercepts as one Gaussian block, for weights that change only in scale.</summary>
/// <param name="working">Already has the weights.</param>
internal sealed class JointBlock(EffectBasis basis, WorkingModel working, Effects scratch, double interceptVariance)
{
    private readonly Matrix _information = basis.Information(working);
    private readonly Cholesky _factor = Cholesky.OfSize(basis.Count + 1);
    private readonly double[] _precisions = new double[basis.Count + 1];
    private readonly double[] _position = new double[basis.Count + 1];
    private readonly double[] _step = new double[basis.Count + 1];

    /// <summary>Factors a likelihood's information times a scale, plus a diagonal prior.</summary>
    public static void Factor(Cholesky factor, Matrix information, double scale, double[] precisions)
    {
        Array.Clear(factor.Lower.Values);
        Vectors.AddScaled(factor.Lower.Values, scale, information.Values);
        for (var i = 0; i < precisions.Length; i++)
        {
            factor.Lower[i, i] += precisions[i];
        }

        if (!factor.Refactor())
        {
            throw new FitException(EffectBlocks.Undetermined);
        }
    }

    /// <param name="scale">Multiplies the weights.</param>
    public void Factor(PriorVariances variances, double scale)
    {
        basis.PriorPrecisions(variances, _precisions);
        _precisions[^1] = 1 / interceptVariance;
        Factor(_factor, _information, scale, _precisions);
    }

    /// <summary>Draws from the conditional at the working model's scores; with no stream, moves to its mean.</summary>
    public void Update(Effects effects, ref double intercept, RandomStream? random)
    {
        basis.Project(effects, _position);
        _position[^1] = intercept;
        _step[^1] = scratch.Gather(working);
        basis.Project(scratch, _step);
        for (var i = 0; i < _step.Length; i++)
        {
            _step[i] -= _precisions[i] * _position[i];
        }

        GaussianStep.Of(_factor, _step, random);
        Vectors.AddScaled(_position, 1, _step);
        basis.Expand(_position, effects);
        intercept = _position[^1];
    }
}
