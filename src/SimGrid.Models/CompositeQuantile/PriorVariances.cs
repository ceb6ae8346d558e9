using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>What a prior variance is the variance of. There is one of the first two kinds for each covariate.</summary>
internal enum GroupKind
{
    Beta,
    Theta,
    Spatial,
    Temporal,
    Interaction,
}

/// <summary>The prior variances of the effects, and their updates.</summary>
internal sealed class PriorVariances
{
    private readonly CellLayout _layout;
    private readonly SpatiotemporalParameters _parameters;
    private readonly double[] _squares;
    private readonly double[] _projected;

    public PriorVariances(CellLayout layout, SpatiotemporalParameters parameters)
    {
        _layout = layout;
        _parameters = parameters;
        Hyperpriors = new Hyperpriors(layout.Units, parameters);
        _squares = new double[layout.Slopes];
        _projected = new double[layout.Regions];
        Values = [.. Enumerable.Repeat(1.0, (2 * layout.Slopes) + 3)];
        if (parameters is CompositeQuantileParameters { Shrinkage: Shrinkage.Horseshoe })
        {
            OfBeta = new Horseshoe(layout.Slopes);
            OfTheta = new Horseshoe(layout.Slopes);
        }
        else
        {
            for (var h = 0; h < layout.Slopes; h++)
            {
                Beta[h] = Hyperpriors.SlopeVariance(h);
            }
        }
    }

    public Hyperpriors Hyperpriors { get; }

    public double[] Values { get; }

    public Horseshoe? OfBeta { get; }

    public Horseshoe? OfTheta { get; }

    public Span<double> Beta => Values.AsSpan(0, _layout.Slopes);

    public Span<double> Theta => Values.AsSpan(_layout.Slopes, _layout.Slopes);

    public ref double Spatial => ref Values[^3];

    public ref double Temporal => ref Values[^2];

    public ref double Interaction => ref Values[^1];

    /// <param name="group">A place in the <see cref="Values"/>.</param>
    public GroupKind KindOf(int group)
    {
        var slopes = _layout.Slopes;
        if (group >= 2 * slopes)
        {
            return GroupKind.Spatial + (group - (2 * slopes));
        }

        return group < slopes ? GroupKind.Beta : GroupKind.Theta;
    }

    public Horseshoe? HorseshoeOf(int group) => KindOf(group) switch
    {
        GroupKind.Beta => OfBeta,
        GroupKind.Theta => OfTheta,
        _ => null,
    };

    /// <summary>The log prior density of the logarithm of a variance that has no horseshoe.</summary>
    public double LogPrior(int group, double variance)
    {
        var prior = KindOf(group) == GroupKind.Theta ? Hyperpriors.Theta(group - _layout.Slopes) : Hyperpriors.Fields;
        return prior?.LogDensity(variance) ?? Horseshoe.LogPrior(variance);
    }

    /// <summary>Whether a group's variance is unknown, and is the variance of something.</summary>
    public bool IsDrawn(int group, int spaceRank) => KindOf(group) switch
    {
        GroupKind.Beta => OfBeta is not null,
        GroupKind.Theta => _parameters.VaryingSlopes && spaceRank > 0,
        GroupKind.Spatial => spaceRank > 0,
        GroupKind.Temporal => _layout.Periods > 1,
        _ => spaceRank > 0 && _layout.Periods > 1,
    };

    public void Update(Effects effects, EffectBlocks blocks, RandomStream random)
    {
        UpdateFixedSlopes(effects, random);
        UpdateVaryingSlopes(effects, blocks.Space, random);
        UpdateFields(effects, blocks.Space, blocks.Time, random);
    }

    private void UpdateFixedSlopes(Effects effects, RandomStream random)
    {
        for (var h = 0; h < _squares.Length; h++)
        {
            _squares[h] = effects.Beta[h] * effects.Beta[h];
        }

        OfBeta?.Update(_squares, 1, Beta, random);
    }

    private void UpdateVaryingSlopes(Effects effects, IcarField space, RandomStream random)
    {
        for (var h = 0; h < effects.Varying; h++)
        {
            _squares[h] = space.Roughness(effects.Theta(h));
            if (OfTheta is null)
            {
                Theta[h] = Draw(Hyperpriors.Theta(h), Theta[h], space.Rank, _squares[h], random);
            }
        }

        if (effects.Varying > 0 && space.Rank > 0)
        {
            OfTheta?.Update(_squares, space.Rank, Theta, random);
        }
    }

    private void UpdateFields(Effects effects, IcarField space, IcarField time, RandomStream random)
    {
        var roughness = 0.0;
        for (var mode = 1; mode < _layout.Periods; mode++)
        {
            effects.Project(mode, _projected);
            roughness += _layout.ModeRoughness[mode] * space.Roughness(_projected);
        }

        Spatial = Draw(Hyperpriors.Fields, Spatial, space.Rank, space.Roughness(effects.Spatial), random);
        Temporal = Draw(Hyperpriors.Fields, Temporal, time.Rank, time.Roughness(effects.Temporal), random);
        Interaction = Draw(Hyperpriors.Fields, Interaction, space.Rank * time.Rank, roughness, random);
    }

    private static double Draw(InverseGamma? prior, double current, int rank, double roughness, RandomStream random)
    {
        // A field of rank 0 is all zeros. Its variance plays no part, and a draw from the vague prior would overflow.
        if (rank == 0)
        {
            return 1;
        }

        return prior is var (shape, scale)
            ? (scale + (roughness / 2)) / random.Gamma(shape + (rank / 2.0))
            : Math.Max(Horseshoe.LeastVariance, Horseshoe.Draw(current, rank, roughness, random));
    }
}
