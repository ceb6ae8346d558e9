using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The prior variances of the effects, and their updates.</summary>
internal sealed class PriorVariances
{
    private readonly CellLayout _layout;
    private readonly SpatiotemporalParameters _parameters;
    private readonly double[] _squares, _projected;

    public PriorVariances(CellLayout layout, SpatiotemporalParameters parameters)
    {
        _layout = layout;
        _parameters = parameters;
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
            Beta.Fill(parameters.SlopeVariance);
        }
    }

    public double[] Values { get; }

    public Horseshoe? OfBeta { get; }

    public Horseshoe? OfTheta { get; }

    public Span<double> Beta => Values.AsSpan(0, _layout.Slopes);

    public Span<double> Theta => Values.AsSpan(_layout.Slopes, _layout.Slopes);

    public ref double Spatial => ref Values[^3];

    public ref double Temporal => ref Values[^2];

    public ref double Interaction => ref Values[^1];

    public void Update(Effects effects, EffectBlocks blocks, RandomStream random)
    {
        var space = blocks.Space;
        for (var h = 0; h < _squares.Length; h++)
        {
            _squares[h] = effects.Beta[h] * effects.Beta[h];
        }

        OfBeta?.Update(_squares, 1, Beta, random);
        for (var h = 0; h < effects.Varying; h++)
        {
            _squares[h] = space.Roughness(effects.Theta(h));
            Theta[h] = OfTheta is null ? Conjugate(space.Rank, _squares[h], random) : Theta[h];
        }

        if (effects.Varying > 0 && space.Rank > 0)
        {
            OfTheta?.Update(_squares, space.Rank, Theta, random);
        }

        var roughness = 0.0;
        for (var mode = 1; mode < _layout.Periods; mode++)
        {
            effects.Project(mode, _projected);
            roughness += _layout.ModeRoughness[mode] * space.Roughness(_projected);
        }

        Spatial = Conjugate(space.Rank, space.Roughness(effects.Spatial), random);
        Temporal = Conjugate(blocks.Time.Rank, blocks.Time.Roughness(effects.Temporal), random);
        Interaction = Conjugate(space.Rank * blocks.Time.Rank, roughness, random);
    }

    // A field of rank 0 is all zeros. Its variance plays no part, and a draw from the vague prior would overflow.
    private double Conjugate(int rank, double roughness, RandomStream random) =>
        rank == 0 ? 1 : (_parameters.PriorScale + (roughness / 2)) / random.Gamma(_parameters.PriorShape + (rank / 2.0));
}

/// <summary>Half-Cauchy local and global scales, through the auxiliary variables of Makalic and Schmidt (2016).</summary>
internal sealed class Horseshoe(int groups)
{
    // A product of two heavy-tailed scales can leave the range in which its reciprocal is still finite.
    private const double LeastVariance = 1e-100;

    /// <summary>Each group's λ², and last τ².</summary>
    public double[] Scales { get; } = [.. Enumerable.Repeat(1.0, groups + 1)];

    /// <param name="squares">Each group's sum of squares, which has <paramref name="size"/> degrees of freedom.</param>
    public void Update(ReadOnlySpan<double> squares, int size, Span<double> variances, RandomStream random)
    {
        var total = 0.0;
        for (var h = 0; h < groups; h++)
        {
            Scales[h] = Draw(Scales[h], size, squares[h] / Scales[^1], random);
            total += squares[h] / Scales[h];
        }

        Scales[^1] = Draw(Scales[^1], groups * size, total, random);
        for (var h = 0; h < groups; h++)
        {
            variances[h] = Math.Max(LeastVariance, Scales[h] * Scales[^1]);
        }
    }

    private static double Draw(double current, int freedom, double squares, RandomStream random) =>
        ((random.Exponential() / (1 + (1 / current))) + (squares / 2)) / random.Gamma((freedom + 1) / 2.0);
}
