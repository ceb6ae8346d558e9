using System.Numerics.Tensors;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// Redraws each of the mean model's variances with its effects integrated out. A half-Cauchy SD can come close to 0, where the
/// effects and their variance hold each other in place.
/// </summary>
internal sealed class CollapsedVariances
{
    private readonly EffectBasis _basis;
    private readonly WorkingModel _working;
    private readonly Effects _scores;
    private readonly QuadraticLikelihood _likelihood;
    private readonly ShrunkGroup[] _groups;
    private readonly double[] _position;
    private readonly double[] _gradient;

    /// <param name="working">Has weights of 1.</param>
    public CollapsedVariances(EffectBasis basis, WorkingModel working, Effects scratch, PriorVariances variances)
    {
        _basis = basis;
        _working = working;
        _scores = scratch;
        _likelihood = new QuadraticLikelihood(basis.Count + 1);
        basis.Information(working).Values.CopyTo(_likelihood.Information.Values, 0);
        _groups = ShrunkGroup.All(basis, _likelihood, variances);
        MovesAll = _groups.Length == variances.Values.Where((_, group) => variances.IsDrawn(group, basis.SpaceRank)).Count();
        _position = new double[basis.Count + 1];
        _gradient = new double[basis.Count + 1];
    }

    /// <summary>Whether no group is too large for it.</summary>
    public bool MovesAll { get; }

    /// <summary>At the working model's scores. The effects are left behind, so all of them must be drawn next.</summary>
    public void Apply(Effects effects, double noiseVariance, PriorVariances variances, RandomStream random)
    {
        _basis.Project(effects, _position);
        _gradient[^1] = _scores.Gather(_working);
        _basis.Project(_scores, _gradient);
        TensorPrimitives.Multiply(_gradient, noiseVariance, _gradient);
        _likelihood.Observe(_position, _gradient);
        _likelihood.Centre();
        foreach (var group in _groups)
        {
            group.Move(_position, variances, random, weight: 1 / noiseVariance);
        }
    }
}
