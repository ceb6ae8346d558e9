using System.Numerics;
using System.Runtime.Intrinsics;

namespace SimGrid.Models.Monotone;

/// <summary>Receives the cells on which a surface is constant.</summary>
internal interface IPieces
{
    void Add(in Cell cell, Height height);
}

/// <summary>One region's λ: the points of all its processes, in order of level.</summary>
internal sealed class StepSurface(int capacity)
{
    private readonly SupportPoint[] _points = new SupportPoint[capacity];
    private readonly int[] _counts = new int[1 << UnitCube.MostCovariates];

    public int Count { get; private set; }

    public ReadOnlySpan<SupportPoint> Points => _points.AsSpan(0, Count);

    public int CountIn(int subset) => _counts[subset];

    /// <summary>The highest point at or below a place, apart from one; <see cref="Move.None"/> if there is none.</summary>
    public int Under(Vector256<float> at, int except = Move.None)
    {
        var points = Points;
        for (var i = points.Length - 1; i >= 0; i--)
        {
            if (Vector256.LessThanOrEqualAll(points[i].At, at) && i != except)
            {
                return i;
            }
        }

        return Move.None;
    }

    public float LevelAt(Vector256<float> at, int except = Move.None)
    {
        var under = Under(at, except);
        return under == Move.None ? 0 : _points[under].Level;
    }

    /// <summary>The lowest level among the points at or above a place, apart from one.</summary>
    public float Ceiling(Vector256<float> at, int except, float top)
    {
        var points = Points;
        for (var i = 0; i < points.Length; i++)
        {
            if (Vector256.GreaterThanOrEqualAll(points[i].At, at) && i != except)
            {
                return points[i].Level;
            }
        }

        return top;
    }

    public int CountBelow(float level)
    {
        var points = Points;
        var count = 0;
        while (count < points.Length && points[count].Level < level)
        {
            count++;
        }

        return count;
    }

    /// <summary>Whether the levels would still rise with the places after a move. A split must order its own pair.</summary>
    public bool StaysMonotone(in Move move) =>
        (!move.Adds || Fits(move.Added, move.Removed, move.LastRemoved))
        && (!move.Splits || Fits(move.AddedPartner, move.Removed, move.LastRemoved));

    public void Apply(in Move move)
    {
        if (move.HasPartner)
        {
            Apply(move.PartnerAlone());
        }

        if (move.Removes && move.Adds && KeepsRank(move.Removed, move.Added.Level))
        {
            _counts[_points[move.Removed].Subset]--;
            _points[move.Removed] = move.Added;
            _counts[move.Added.Subset]++;
            return;
        }

        if (move.Removes)
        {
            _counts[_points[move.Removed].Subset]--;
            Points[(move.Removed + 1)..].CopyTo(_points.AsSpan(move.Removed));
            Count--;
        }

        if (move.Adds)
        {
            var index = CountBelow(move.Added.Level);
            Points[index..].CopyTo(_points.AsSpan(index + 1));
            _points[index] = move.Added;
            _counts[move.Added.Subset]++;
            Count++;
        }
    }

    public void CopyFrom(StepSurface other)
    {
        other.Points.CopyTo(_points);
        other._counts.CopyTo(_counts, 0);
        Count = other.Count;
    }

    /// <summary>Takes these points, which are in order of level, each raised by a step.</summary>
    public void Assign(ReadOnlySpan<SupportPoint> points, float step, double p)
    {
        Array.Clear(_counts);
        Count = points.Length;
        for (var i = 0; i < points.Length; i++)
        {
            _points[i] = new SupportPoint(points[i].At, Height.Of(points[i].Level + step, p));
            _counts[points[i].Subset]++;
        }
    }

    /// <summary>Cuts a cell into the pieces on which the surface is constant.</summary>
    public void Cut<T>(in Cell cell, ref T pieces)
        where T : struct, IPieces => CutUnder(cell, Count, Move.None, ref pieces);

    /// <summary>The same for only that part of a cell where the surface, without one point, is lower than another.</summary>
    public void CutRaisedBy<T>(in SupportPoint point, in Cell cell, int except, ref T pieces)
        where T : struct, IPieces
    {
        var orthant = cell.From(point.At);
        if (!orthant.IsEmpty)
        {
            var lower = CountBelow(point.Level);
            CutOutside(orthant, lower, lower, except, ref pieces);
        }
    }

    private bool KeepsRank(int index, float level) =>
        (index == 0 || _points[index - 1].Level < level) && (index == Count - 1 || level <= _points[index + 1].Level);

    // Whether, apart from two points, none that is lower lies beyond this one, and none that is as high lies before it.
    private bool Fits(in SupportPoint point, int except, int alsoExcept)
    {
        var points = Points;
        var at = point.At;
        var level = point.Level;
        var i = 0;
        for (; i < points.Length && points[i].Level < level; i++)
        {
            if (Vector256.GreaterThanOrEqualAll(points[i].At, at) && i != except && i != alsoExcept)
            {
                return false;
            }
        }

        for (; i < points.Length; i++)
        {
            if (Vector256.LessThanOrEqualAll(points[i].At, at) && i != except && i != alsoExcept)
            {
                return false;
            }
        }

        return true;
    }

    // Higher points only take parts away. The nearest in level come first, as they take the most.
    private void CutOutside<T>(in Cell cell, int next, int lower, int except, ref T pieces)
        where T : struct, IPieces
    {
        var points = Points;
        var upper = cell.Upper;
        for (var i = next; (uint)i < (uint)points.Length; i++)
        {
            var at = points[i].At;
            if (Vector256.LessThanAll(at, upper) && i != except)
            {
                for (var axes = cell.AxesBelow(at); axes != 0; axes &= axes - 1)
                {
                    CutOutside(cell.Below(at, BitOperations.TrailingZeroCount(axes)), i + 1, lower, except, ref pieces);
                }

                return;
            }
        }

        CutUnder(cell, lower, except, ref pieces);
    }

    // The highest point that reaches into a cell owns its orthant there, and lower points share the rest.
    private void CutUnder<T>(in Cell cell, int count, int except, ref T pieces)
        where T : struct, IPieces
    {
        var points = _points.AsSpan(0, count);
        var upper = cell.Upper;
        for (var i = points.Length - 1; i >= 0; i--)
        {
            var at = points[i].At;
            if (Vector256.LessThanAll(at, upper) && i != except)
            {
                pieces.Add(cell.From(at), points[i].Height);
                for (var axes = cell.AxesBelow(at); axes != 0; axes &= axes - 1)
                {
                    CutUnder(cell.Below(at, BitOperations.TrailingZeroCount(axes)), i, except, ref pieces);
                }

                return;
            }
        }

        pieces.Add(cell, Height.Floor);
    }
}
