using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>One chain of either model. After burn-in, a sweep allocates nothing.</summary>
internal sealed class SpatiotemporalSampler
{
    // Rounds of moves along ridges, and the effects that a sweep's rounds may move in all.
    private const int MostRidgeRounds = 40;
    private const int RidgeWork = 10_000;

    private readonly RandomStream _random;
    private readonly VectorStream _lanes;
    private readonly WorkingModel _working;
    private readonly EffectBlocks _blocks;
    private readonly double[] _residuals;
    private readonly double[] _weights;
    private readonly double[] _scores;

    // The paper's sampler has none of these, and a panel with no basis lacks the first three.
    private readonly CheckLossHamiltonian? _hamiltonian;
    private readonly JointBlock? _joint;
    private readonly CollapsedVariances? _collapsed;
    private readonly RidgeMoves? _ridges;
    private readonly ScaleMoves? _scaleMoves;
    private readonly int _ridgeRounds;

    /// <param name="basis">Null to draw the effects block by block.</param>
    /// <param name="shape">Null for the mean, and for the paper's likelihood.</param>
    public SpatiotemporalSampler(
        CellLayout layout, SpatiotemporalParameters parameters, EffectBasis? basis, RandomStream random, NoiseShape? shape = null)
    {
        var priors = new Hyperpriors(layout.Units, parameters);
        var isJoint = parameters.Sampler == SpatiotemporalAlgorithm.Joint;
        _random = random;
        _lanes = new VectorStream(random);
        _working = new WorkingModel(layout);
        var withLevels = isJoint && layout.EmptyRegions.Length > 0;
        _blocks = new EffectBlocks(layout, _working, priors.InterceptVariance, withLevels);
        var rows = layout.Response.Length;
        _residuals = new double[rows];
        _weights = new double[rows];
        _scores = new double[rows];
        Effects = new Effects(layout, parameters.VaryingSlopes);
        Variances = new PriorVariances(layout, parameters);
        Noise = parameters switch
        {
            CompositeQuantileParameters levels when shape is not null => new WeightedLevels(layout, levels, shape.Ratios, _lanes),
            CompositeQuantileParameters levels => new LaplaceLevels(layout, levels, _lanes),
            _ => new NormalNoise(layout.Response, priors),
        };
        if (isJoint)
        {
            _ridges = new RidgeMoves(layout, _blocks.Space, priors.InterceptVariance);
            _scaleMoves = new ScaleMoves(layout, Effects, Variances, _blocks.Space.Rank);
            var empties = layout.EmptyPeriods.Length + layout.EmptyRegions.Length;
            _ridgeRounds = empties == 0 ? 0 : Math.Min(MostRidgeRounds, RidgeWork / empties / Effects.Values.Length);
        }

        if (basis is not null && parameters is CompositeQuantileParameters quantile)
        {
            _hamiltonian = new CheckLossHamiltonian(layout, quantile, basis, _working, Effects, Variances, Noise);
        }
        else if (basis is not null)
        {
            Array.Fill(_weights, 1);
            _working.Collapse(_weights, []);
            _joint = new JointBlock(basis, _working, new Effects(layout, parameters.VaryingSlopes), priors.InterceptVariance);
            if (priors.Fields is null)
            {
                _collapsed = new CollapsedVariances(basis, _working, new Effects(layout, parameters.VaryingSlopes), Variances);
            }
        }
    }

    public Effects Effects { get; }

    public PriorVariances Variances { get; }

    public Noise Noise { get; init; }

    private double[][] State =>
    [
        Effects.Values, Noise.Intercepts, Noise.Scales, Variances.Values,
        Variances.OfBeta?.Scales ?? [], Variances.OfTheta?.Scales ?? [], _scaleMoves?.Steps ?? [],
    ];

    /// <summary>What is kept of a sweep, in the order of <see cref="Quantities"/>.</summary>
    public double[] Draw() => [.. Effects.Values, .. Noise.Kept(Effects, _random), .. Variances.Values];

    public void Sweep(WarmUp warmUp = default)
    {
        if (_hamiltonian is { HasMetric: true })
        {
            _hamiltonian.Update(warmUp, _random);
        }
        else
        {
            DrawGaussianEffects();
        }

        _ridges?.MovePeriods(Effects, Noise.Intercepts, Variances, _random);
        Variances.Update(Effects, _blocks, _random);

        // Along a ridge, effects and variances hold each other back. These rounds need no row, so many cost little.
        for (var round = 0; round < _ridgeRounds; round++)
        {
            _ridges!.MovePeriods(Effects, Noise.Intercepts, Variances, _random);
            _ridges.MoveRegions(Effects, Noise.Intercepts, Variances, _random);
            Variances.Update(Effects, _blocks, _random);
        }

        if (_scaleMoves is null || _collapsed is { MovesAll: true })
        {
            return;
        }

        Effects.Residuals(_residuals);
        _scaleMoves.Apply(Noise, _residuals, movesLocalScales: _hamiltonian is not { HasMetric: true }, warmUp, _random);
        if (Noise is LaplaceLevels levels)
        {
            levels.DrawScales(_residuals, _random);
        }

        _hamiltonian?.Learn(_residuals, warmUp);
    }

    public void Save(BinaryWriter writer)
    {
        _random.Save(writer);
        _lanes.Save(writer);
        writer.WriteEach(State);
        _hamiltonian?.Save(writer);
    }

    public void Restore(BinaryReader reader)
    {
        _random.Restore(reader);
        _lanes.Restore(reader);
        reader.ReadEach(State);
        _hamiltonian?.Restore(reader);
    }

    // The noise leaves the effects a Gaussian likelihood: by its nature, or given the latent v.
    private void DrawGaussianEffects()
    {
        Effects.Residuals(_residuals);
        Noise.Update(_residuals, _weights, _scores, _random);
        if (_joint is null)
        {
            _working.Collapse(_weights, _scores);
            _blocks.Update(Effects, Noise.Intercepts, Variances, _random);
            return;
        }

        _working.Collapse([], _scores);
        _collapsed?.Apply(Effects, Noise.Scales[0], Variances, _random);
        _joint.Factor(Variances, scale: 1 / Noise.Scales[0]);
        _joint.Update(Effects, ref Noise.Intercepts[0], _random);
    }
}
