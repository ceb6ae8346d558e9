using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SimGrid.Models.Monotone;

/// <summary>
/// The exact integral D of |(1 + λ)^p - (1 + λ')^p| |λ - λ'|^q (Rohrbeck, Costain and Frigessi, equation 4). It cuts up
/// one surface, or the part that a move changes, and then integrates any number of neighbours over those pieces.
/// </summary>
internal sealed class Discrepancy(double q)
{
    private readonly List<Piece> _pieces = new(256);

    /// <summary>Makes <see cref="Against"/> give a surface's whole discrepancy.</summary>
    public void TakeWhole(StepSurface surface, in Cell reach)
    {
        _pieces.Clear();
        var collector = new Collector(_pieces, default, 0);
        surface.Cut(reach, ref collector);
    }

    /// <summary>Makes <see cref="Against"/> give the change that a move would make.</summary>
    public void TakeChange(StepSurface surface, in Move move, in Cell reach)
    {
        _pieces.Clear();
        if (move.Adds)
        {
            var collector = new Collector(_pieces, move.Added.Height, 1);
            surface.CutRaisedBy(move.Added, reach, move.Removed, ref collector);
        }

        if (move.Removed >= 0)
        {
            ref readonly var removed = ref surface.Points[move.Removed];
            var collector = new Collector(_pieces, removed.Height, -1);
            surface.CutRaisedBy(removed, reach, move.Removed, ref collector);
        }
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
                if (piece.Cell.Intersect(part) is { IsEmpty: false } cell)
                {
                    neighbour.Cut(cell, ref integral);
                }
            }

            total += piece.Sign > 0 ? -integral.Sum : integral.Sum;
        }

        return total;
    }

    /// <param name="Raised">The height of the point that comes or goes.</param>
    /// <param name="Sign">1 if it comes, -1 if it goes, and 0 if there is no such point.</param>
    private readonly record struct Piece(Cell Cell, Height Height, Height Raised, int Sign);

    private readonly struct Collector(List<Piece> pieces, Height raised, int sign) : IPieces
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(in Cell cell, Height height) => pieces.Add(new Piece(cell, height, raised, sign));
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
            return Math.Abs(first.Power - second.Power) * (q == 1 ? gap : q == 2 ? gap * gap : Math.Pow(gap, q));
        }
    }
}
