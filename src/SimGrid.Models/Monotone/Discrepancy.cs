using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SimGrid.Models.Monotone;

/// <summary>
/// The exact integral D of |(1 + λ)^p - (1 + λ')^p| |λ - λ'|^q (Rohrbeck, Costain and Frigessi, equation 4). It cuts up
/// one surface, or the part that a move changes, and then integrates any number of neighbours over those pieces.
/// </summary>
internal sealed class Discrepancy(double q, int mostPoints)
{
    private readonly List<Piece> _pieces = new(256);
    private readonly StepSurface _halfway = new(mostPoints);

    /// <summary>Makes <see cref="Against"/> give a surface's whole discrepancy.</summary>
    public void TakeWhole(StepSurface surface, in Cell reach)
    {
        _pieces.Clear();
        var collector = new Collector(_pieces, raised: default, sign: 0);
        surface.Cut(reach, ref collector);
    }

    /// <summary>Makes <see cref="Against"/> give the change that a move would make.</summary>
    public void TakeChange(StepSurface surface, in Move move, in Cell reach)
    {
        _pieces.Clear();
        if (!move.HasPartner)
        {
            AddChange(surface, move, reach);
            return;
        }

        var partner = move.PartnerAlone();
        AddChange(surface, partner, reach);
        _halfway.CopyFrom(surface);
        _halfway.Apply(partner);
        AddChange(_halfway, move.WithoutPartner(), reach);
    }

    /// <param name="domain">Disjoint cells that make up A(k, k').</param>
    public double Against(StepSurface neighbour, ReadOnlySpan<Cell> domain)
    {
        var total = 0.0;
        foreach (ref readonly var piece in CollectionsMarshal.AsSpan(_pieces))
        {
            var integral = new Integral(piece.Height, piece.Raised, piece.Sign != 0, q);
            foreach (ref readonly var part in domain)
            {
                var cell = piece.Cell.Intersect(part);
                if (!cell.IsEmpty)
                {
                    neighbour.Cut(cell, ref integral);
                }
            }

            total += piece.Sign > 0 ? -integral.Sum : integral.Sum;
        }

        return total;
    }

    // Whether only a point's level changes, or only one coordinate.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsNudge(in SupportPoint old, in SupportPoint added)
    {
        var moved = ~Vector256.Equals(old.At, added.At);
        var movedAxes = BitOperations.PopCount(moved.ExtractMostSignificantBits());
        return movedAxes == (old.Level == added.Level ? 1 : 0);
    }

    private void AddChange(StepSurface surface, in Move move, in Cell reach)
    {
        if (move.Adds && move.Removes && IsNudge(surface.Points[move.Removed], move.Added))
        {
            AddNudge(surface, move, reach);
            return;
        }

        if (move.Adds)
        {
            var collector = new Collector(_pieces, move.Added.Height, sign: 1);
            surface.CutRaisedBy(move.Added, reach, move.Removed, ref collector);
        }

        if (move.Removes)
        {
            ref readonly var removed = ref surface.Points[move.Removed];
            var collector = new Collector(_pieces, removed.Height, sign: -1);
            surface.CutRaisedBy(removed, reach, move.Removed, ref collector);
        }
    }

    // After a nudge, one of the old and the new point hides the other, and one cut is enough.
    private void AddNudge(StepSurface surface, in Move move, in Cell reach)
    {
        ref readonly var old = ref surface.Points[move.Removed];
        var moved = ~Vector256.Equals(old.At, move.Added.At);
        var rises = move.Added.Level >= old.Level && Vector256.LessThanOrEqualAll(move.Added.At, old.At);
        ref readonly var outer = ref rises ? ref move.Added : ref old;
        ref readonly var inner = ref rises ? ref old : ref move.Added;
        var slab = new Cell(reach.Lower, Vector256.ConditionalSelect(moved, inner.At, reach.Upper));
        var least = inner.Level < outer.Level ? inner.Height : default;
        var collector = new Collector(_pieces, outer.Height, sign: rises ? 1 : -1, least);
        surface.CutRaisedBy(outer, slab, move.Removed, ref collector);
    }

    /// <param name="Raised">The height of the point that comes or goes.</param>
    /// <param name="Sign">1 if it comes, -1 if it goes, and 0 if there is no such point.</param>
    private readonly record struct Piece(Cell Cell, Height Height, Height Raised, int Sign);

    private readonly struct Collector(List<Piece> pieces, Height raised, int sign, Height least = default) : IPieces
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(in Cell cell, Height height) =>
            pieces.Add(new Piece(cell, height.Level < least.Level ? least : height, raised, sign));
    }

    // The discrepancy at a piece's own height, less that at the raised one if it has one.
    private struct Integral(Height own, Height raised, bool isRaised, double q) : IPieces
    {
        public double Sum { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(in Cell cell, Height height) =>
            Sum += cell.Volume * (Pointwise(own, height) - (isRaised ? Pointwise(raised, height) : 0));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly double Pointwise(Height first, Height second)
        {
            var gap = Math.Abs((double)first.Level - second.Level);
            var gapToQ = q switch
            {
                1 => gap,
                2 => gap * gap,
                _ => Math.Pow(gap, q),
            };
            return Math.Abs(first.Power - second.Power) * gapToQ;
        }
    }
}
