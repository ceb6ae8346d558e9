using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// Moves the intercepts and all effects at once, by Hamiltonian Monte Carlo on the check loss. The metric is the curvature that
/// burn-in has learnt plus the prior's precision of the moment, so it follows the horseshoe however hard that shrinks.
/// </summary>
internal sealed class CheckLossHamiltonian
{
    /// <summary>A shorter burn-in cannot estimate the curvature.</summary>
    public const int LeastBurnIn = 100;

    // Rounding may put a row or two on the wrong side of an intercept, where a leap carries hundreds across.
    private const double RoughestGradient = 0.5;

    private readonly EffectBasis _basis;
    private readonly WorkingModel _working;
    private readonly Noise _noise;
    private readonly KinkCurvature _curvature;
    private readonly CheckLossDensity _density;
    private readonly HamiltonianStep _step;
    private readonly Effects _effects;
    private readonly PriorVariances _variances;
    private readonly QuadraticLikelihood _quadratic;
    private readonly Cholesky _metric;
    private readonly double[] _position;
    private ShrinkageMove? _shrinkage;

    public CheckLossHamiltonian(
        CellLayout layout,
        CompositeQuantileParameters parameters,
        EffectBasis basis,
        WorkingModel working,
        Effects effects,
        PriorVariances variances,
        Noise noise)
    {
        _basis = basis;
        _working = working;
        _effects = effects;
        _variances = variances;
        _noise = noise;
        _curvature = new KinkCurvature(layout, parameters.VaryingSlopes, noise.Scales.Length);
        _density = new CheckLossDensity(layout, parameters, basis, working, noise.Scales);
        _density.Precisions.AsSpan(basis.Count).Fill(1 / variances.Hyperpriors.InterceptVariance);

        var size = _density.Precisions.Length;
        _step = new HamiltonianStep(size, _density.Evaluate);
        _quadratic = new QuadraticLikelihood(size);
        _metric = Cholesky.OfSize(size);
        _position = new double[size];
    }

    /// <summary>Until the first window ends, another sampler must move the effects.</summary>
    public bool HasMetric => _shrinkage is not null;

    public void Update(WarmUp warmUp, RandomStream random)
    {
        SetMetric();
        TakePosition();
        if (warmUp.IsOn)
        {
            _step.Adapt(_position, _metric, random);
        }
        else
        {
            _step.Apply(_position, _metric, random);
        }

        _shrinkage!.Apply(_position, random);
        _basis.Expand(_position, _effects);
        _position.AsSpan(_basis.Count).CopyTo(_noise.Intercepts);
    }

    public void Learn(double[] residuals, WarmUp warmUp)
    {
        if (!warmUp.IsInWindow || warmUp.Length < LeastBurnIn)
        {
            return;
        }

        TakePosition();
        var gradient = new double[_position.Length];
        _density.LogLikelihood(_position, gradient);
        _quadratic.Observe(_position, gradient);
        _curvature.Observe(residuals, _noise.Intercepts);
        if (warmUp.EndsWindow)
        {
            _curvature.Estimate(_basis, _working, _noise.Scales, _quadratic.Information);
            _quadratic.Centre();
            _step.Restart();
            ChooseGuide();
            _shrinkage = new ShrinkageMove(_basis, _quadratic, _density, _variances);
        }
    }

    public void Save(BinaryWriter writer)
    {
        _quadratic.Save(writer);
        _curvature.Save(writer);
        _step.Save(writer);
        writer.Write(_step.Guide is not null);
        writer.Write(HasMetric);
    }

    public void Restore(BinaryReader reader)
    {
        _quadratic.Restore(reader);
        _curvature.Restore(reader);
        _step.Restore(reader);
        _step.Guide = reader.ReadBoolean() ? _density.Steer : null;
        if (reader.ReadBoolean())
        {
            _shrinkage = new ShrinkageMove(_basis, _quadratic, _density, _variances);
        }
    }

    // Single precision has too few digits for a response with little noise.
    private void ChooseGuide()
    {
        SetMetric();
        var isCloseEnough = _step.ErrorOf(_density.Steer, _position, _metric) < RoughestGradient;
        _step.Guide = isCloseEnough ? _density.Steer : null;
    }

    private void SetMetric()
    {
        _basis.PriorPrecisions(_variances, _density.Precisions);
        JointBlock.Factor(_metric, _quadratic.Information, 1, _density.Precisions);
    }

    private void TakePosition()
    {
        _basis.Project(_effects, _position);
        _noise.Intercepts.CopyTo(_position, _basis.Count);
    }
}
