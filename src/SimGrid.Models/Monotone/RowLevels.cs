using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static SimGrid.Models.Monotone.RegionRows;

namespace SimGrid.Models.Monotone;

/// <summary>The level of a surface at each of a region's rows, and the blocks of rows that a move would change.</summary>
internal sealed class RowLevels(RegionRows rows)
{
    private readonly Vector256<float>[] _levels = new Vector256<float>[rows.Blocks];
    private readonly float[] _lowest = new float[(rows.Blocks + Lanes - 1) / Lanes * Lanes];
    private readonly int[] _changed = new int[rows.Blocks];
    private readonly Vector256<float>[] _proposed = new Vector256<float>[rows.Blocks];
    private int _changes;

    public ReadOnlySpan<Vector256<float>> Blocks => _levels;

    public ReadOnlySpan<float> Rows => MemoryMarshal.Cast<Vector256<float>, float>(_levels)[..rows.Count];

    public ReadOnlySpan<int> Changed => _changed.AsSpan(0, _changes);

    /// <summary>The new levels of the blocks in <see cref="Changed"/>.</summary>
    public ReadOnlySpan<Vector256<float>> Proposed => _proposed.AsSpan(0, _changes);

    public void Recompute(StepSurface surface)
    {
        for (var block = 0; block < _levels.Length; block++)
        {
            Set(block, Highest(surface.Points, Move.None, rows.Coordinates.AsSpan(block * rows.Axes, rows.Axes)));
        }
    }

    public void Propose(StepSurface surface, in Move move)
    {
        var points = surface.Points;
        ref readonly var added = ref move.Adds ? ref move.Added : ref points[move.Removed];
        ref readonly var removed = ref move.Removes ? ref points[move.Removed] : ref move.Added;
        var corner = Vector256.MinNative(added.At, removed.At);
        var top = Vector256.Create(Math.Max(added.Level, removed.Level));

        // A row that loses its point falls to one of the rivals, which start with the highest point under that one.
        var first = 0;
        var end = 0;
        if (move.Removes)
        {
            first = Math.Max(0, surface.Under(removed.At, move.Removed));
            end = move.Removed + 1;
            while (end < points.Length && points[end].Level == removed.Level)
            {
                end++;
            }
        }

        var rivals = points[first..end];
        var axes = rows.Axes;
        var changes = 0;
        var lowest = MemoryMarshal.Cast<float, Vector256<float>>(_lowest);
        for (var group = 0; group < lowest.Length; group++)
        {
            var near = Vector256.LessThanOrEqual(lowest[group], top) & Reached(rows.Tops.AsSpan(group * axes, axes), corner);
            for (var blocks = near.ExtractMostSignificantBits(); blocks != 0; blocks &= blocks - 1)
            {
                var block = (group * Lanes) + BitOperations.TrailingZeroCount(blocks);
                var coordinates = rows.Coordinates.AsSpan(block * axes, axes);
                var before = _levels[block];
                var after = before;
                if (move.Removes)
                {
                    var owned = Vector256.Equals(before, Vector256.Create(removed.Level)) & Reached(coordinates, removed.At);
                    if (owned.ExtractMostSignificantBits() != 0)
                    {
                        after = Vector256.ConditionalSelect(owned, Highest(rivals, move.Removed - first, coordinates), before);
                    }
                }

                if (move.Adds)
                {
                    after = Vector256.MaxNative(after, Vector256.Create(added.Level) & Reached(coordinates, added.At));
                }

                _changed[changes] = block;
                _proposed[changes] = after;
                changes += after == before ? 0 : 1;
            }
        }

        _changes = changes;
    }

    public void Accept()
    {
        for (var i = 0; i < _changes; i++)
        {
            Set(_changed[i], _proposed[i]);
        }
    }

    /// <summary>Follows a surface whose points have all risen by a step.</summary>
    public void Raise(float step)
    {
        for (var block = 0; block < _levels.Length; block++)
        {
            var isRaised = Vector256.GreaterThan(_levels[block], Vector256<float>.Zero);
            Set(block, _levels[block] + (Vector256.Create(step) & isRaised));
        }
    }

    /// <summary>The summed response and size of the rows that no point has raised.</summary>
    public (double Response, double Size) OnFloor()
    {
        var response = 0.0;
        var size = 0.0;
        for (var block = 0; block < _levels.Length; block++)
        {
            var lanes = Vector256.Equals(_levels[block], Vector256<float>.Zero).ExtractMostSignificantBits();
            for (; lanes != 0; lanes &= lanes - 1)
            {
                var row = (block * Lanes) + BitOperations.TrailingZeroCount(lanes);
                response += rows.Responses[row];
                size += rows.Sizes[row];
            }
        }

        return (response, size);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Reached(ReadOnlySpan<Vector256<float>> coordinates, in Vector256<float> corner)
    {
        var at = MemoryMarshal.Cast<Vector256<float>, float>(new ReadOnlySpan<Vector256<float>>(in corner));
        var reached = Vector256.GreaterThanOrEqual(coordinates[0], Vector256.Create(at[0]));
        if (coordinates.Length > 1)
        {
            reached &= Vector256.GreaterThanOrEqual(coordinates[1], Vector256.Create(at[1]));
            for (var axis = 2; axis < coordinates.Length; axis++)
            {
                reached &= Vector256.GreaterThanOrEqual(coordinates[axis], Vector256.Create(at[axis]));
            }
        }

        return reached;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Highest(
        ReadOnlySpan<SupportPoint> points, int except, ReadOnlySpan<Vector256<float>> coordinates)
    {
        var levels = Vector256<float>.Zero;
        for (var i = 0; i < points.Length; i++)
        {
            if (i != except)
            {
                levels = Vector256.MaxNative(levels, Vector256.Create(points[i].Level) & Reached(coordinates, points[i].At));
            }
        }

        return levels;
    }

    private void Set(int block, Vector256<float> levels)
    {
        var four = Vector128.MinNative(levels.GetLower(), levels.GetUpper());
        var two = Vector128.MinNative(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        _levels[block] = levels;
        _lowest[block] = float.MinNative(two[0], two[1]);
    }
}
