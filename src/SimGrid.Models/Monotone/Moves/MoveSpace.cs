using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone.Moves;

/// <summary>Where one region's points may lie, and how far a local move reaches there.</summary>
internal sealed class MoveSpace
{
    private const int ScaleBits = 6;

    // With fewer rows than this the prior, not the data, sets the size of a good step.
    private const int LeastRows = 16;

    private readonly Cell _support;
    private readonly float[] _scales = new float[1 << ScaleBits];

    public MoveSpace(int axes, Cell support, float top, int rows)
    {
        Axes = axes;
        Top = top;
        _support = support;

        // The scales' logarithms have a triangular law, from the span of four rows up to the whole range.
        for (var i = 0; i < _scales.Length; i++)
        {
            var share = (i + 0.5) / _scales.Length;
            var quantile = share < 0.5 ? Math.Sqrt(share / 2) : 1 - Math.Sqrt((1 - share) / 2);
            _scales[i] = (float)Math.Pow(Math.Max(rows, LeastRows) / 4.0, -quantile);
        }
    }

    public int Axes { get; }

    /// <summary>δmax, measured from δmin.</summary>
    public float Top { get; }

    public Cell Support => _support;

    public Vector256<float> Lower => _support.Lower;

    public Vector256<float> Sides => _support.Upper - _support.Lower;

    /// <summary>A mask that selects one covariate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Lane(int axis) => Vector256.Equals(Vector256<int>.Indices, Vector256.Create(axis)).AsSingle();

    /// <summary>Uniform between -1 and 1.</summary>
    public static float Signed(RandomStream random) => (float)((2 * random.Uniform()) - 1);

    /// <summary>One of a subset's covariates, each as likely as another.</summary>
    public static int AxisOf(int subset, RandomStream random)
    {
        for (var skipped = random.Index(BitOperations.PopCount((uint)subset)); skipped > 0; skipped--)
        {
            subset &= subset - 1;
        }

        return BitOperations.TrailingZeroCount(subset);
    }

    /// <summary>A share of a range, below 1. It does not depend on the state, so a move and its reverse have the same.</summary>
    public float Scale(RandomStream random) => _scales[random.NextBits() >> (64 - ScaleBits)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(Vector256<float> at, int subset)
    {
        var inside = Vector256.GreaterThanOrEqual(at, _support.Lower) & Vector256.LessThanOrEqual(at, _support.Upper);
        return (inside.ExtractMostSignificantBits() & subset) == subset;
    }

    public bool Holds(float level) => level > 0 && level < Top;

    /// <summary>|X(k, i)|.</summary>
    public double Volume(int subset)
    {
        var volume = 1.0;
        for (var axes = subset; axes != 0; axes &= axes - 1)
        {
            volume *= Sides[BitOperations.TrailingZeroCount(axes)];
        }

        return volume;
    }
}
