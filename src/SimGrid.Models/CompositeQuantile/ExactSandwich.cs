using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>With a basis. H⁻¹MH⁻¹ is the sum of H⁻¹Me (H⁻¹e)' over its axes e, each a step.</summary>
internal sealed class ExactSandwich : WeightedSandwich
{
    private readonly EffectBasis _basis;
    private readonly Effects _change;
    private readonly Matrix _curvature;
    private readonly Matrix _scoreVariance;
    private readonly Cholesky _precision;
    private readonly double[] _priorPrecisions;

    public ExactSandwich(
        CellLayout layout,
        SpatiotemporalParameters parameters,
        EffectBasis basis,
        PosteriorMean fit,
        IReadOnlyList<double[]> draws)
        : base(layout, parameters, fit, draws)
    {
        _basis = basis;
        _change = new Effects(layout, parameters.VaryingSlopes);
        var working = new WorkingModel(layout);
        working.Collapse(Curvatures, []);
        _curvature = basis.Information(working);
        working.Collapse(SquaredScores, []);
        _scoreVariance = basis.Information(working);

        _priorPrecisions = new double[Steps(basis)];
        basis.PriorPrecisions(fit.Variances, _priorPrecisions);
        _priorPrecisions[^1] = 1 / fit.Variances.Hyperpriors.InterceptVariance;
        _precision = Cholesky.OfSize(Steps(basis));
        JointBlock.Factor(_precision, _curvature, 1, _priorPrecisions);
    }

    /// <summary>The coordinates, and a common shift of the intercepts.</summary>
    public static int Steps(EffectBasis basis) => basis.Count + 1;

    public override void AddStep(int step, RandomStream random, SandwichSums sums)
    {
        var steps = Steps(_basis);
        var axis = new double[steps];
        axis[step] = 1;
        var ofAxis = ResponseTo(axis);
        var ofCurvature = ResponseTo(_curvature.Row(step).ToArray());
        AddProducts(sums.Assumed, steps, ofCurvature, ofAxis);
        AddProducts(sums.Actual, steps, ResponseTo(_scoreVariance.Row(step).ToArray()), ofAxis);
        AddProducts(sums.Whole, steps, ofCurvature, ofAxis);
        AddProducts(sums.Whole, steps * _priorPrecisions[step], ofAxis, ofAxis);
    }

    private double[] ResponseTo(double[] score)
    {
        _precision.Solve(score);
        _basis.Expand(score, _change);
        return Reported(_change);
    }
}
