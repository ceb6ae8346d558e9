using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SimGrid.Models.Monotone;

/// <summary>A box in the unit cube, with a covariate in each lane. Spare lanes run from 0 to 1.</summary>
internal readonly struct Cell(Vector256<float> lower, Vector256<float> upper)
{
    public readonly Vector256<float> Lower = lower;
    public readonly Vector256<float> Upper = upper;

    public bool IsEmpty => !Vector256.LessThanAll(Lower, Upper);

    public double Volume
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var sides = Vector256.WidenLower(Upper) - Vector256.WidenLower(Lower);
            var pairs = sides.GetLower() * sides.GetUpper();
            return pairs[0] * pairs[1] * ((double)Upper[4] - Lower[4]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cell Intersect(in Cell other) => new(Vector256.MaxNative(Lower, other.Lower), Vector256.MinNative(Upper, other.Upper));

    /// <summary>The part that lies at or above a corner in every covariate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cell From(Vector256<float> corner) => new(Vector256.MaxNative(Lower, corner), Upper);

    /// <summary>A bit for each covariate in which some of the cell lies below a corner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint AxesBelow(Vector256<float> corner) => Vector256.LessThan(Lower, corner).ExtractMostSignificantBits();

    /// <summary>The part in which this covariate is the first to lie below a corner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cell Below(Vector256<float> corner, int axis)
    {
        var lanes = Vector256<int>.Indices;
        var lane = Vector256.Create(axis);
        var isEarlier = Vector256.LessThan(lanes, lane).AsSingle();
        var isAxis = Vector256.Equals(lanes, lane).AsSingle();
        return new(
            Vector256.ConditionalSelect(isEarlier, Vector256.MaxNative(Lower, corner), Lower),
            Vector256.ConditionalSelect(isAxis, corner, Upper));
    }

    /// <summary>Disjoint cells that make up this one and another.</summary>
    public Cell[] Union(Cell other)
    {
        if (Intersect(other).IsEmpty)
        {
            return [this, other];
        }

        List<Cell> parts = [this];
        for (var axis = 0; axis < UnitCube.MostCovariates; axis++)
        {
            parts.Add(new(other.Lower, other.Upper.WithElement(axis, Lower[axis])));
            parts.Add(new(other.Lower.WithElement(axis, Upper[axis]), other.Upper));
            other = new(
                other.Lower.WithElement(axis, Math.Max(Lower[axis], other.Lower[axis])),
                other.Upper.WithElement(axis, Math.Min(Upper[axis], other.Upper[axis])));
        }

        return [.. parts.Where(part => !part.IsEmpty)];
    }
}
