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
    private readonly float[] _lowest = new float[rows.Index.Words * BlockIndex.WordBits];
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
            Set(block, Highest(surface.Points, rows.Coordinates.AsSpan(block * rows.Axes, rows.Axes)));
        }
    }

    public void Propose(StepSurface surface, in Move move)
    {
        var points = surface.Points;
        ref readonly var added = ref move.Adds ? ref move.Added : ref points[move.Removed];
        ref readonly var removed = ref move.Removes ? ref points[move.Removed] : ref move.Added;
        ref readonly var lastAdded = ref move.Splits ? ref move.AddedPartner : ref added;
        ref readonly var lastRemoved = ref move.Merges ? ref points[move.RemovedPartner] : ref removed;

        // Where no point comes, a level of 0 raises no row. Where none goes, a level of -1 matches no row.
        var addedLevel = Vector256.Create(move.Adds ? added.Level : 0);
        var removedLevel = Vector256.Create(move.Removes ? removed.Level : -1);
        var lastRemovedLevel = Vector256.Create(move.Removes ? lastRemoved.Level : -1);
        var top = Vector256.Create(float.MaxNative(lastAdded.Level, lastRemoved.Level));

        // A pair's lowest corner is the place of the one point that it splits from or merges into.
        var corner = Vector256.MinNative(added.At, removed.At);
        var farCorner = Vector256.MaxNative(added.At, removed.At);
        var keepsLevel = move.Adds && move.Removes && !move.HasPartner && added.Level == removed.Level;

        var axes = rows.Axes;
        var changes = 0;
        for (var word = 0; word < rows.Index.Words; word++)
        {
            var blocks = keepsLevel ? Between(word, corner, farCorner) : Beyond(word, corner);
            for (blocks = NoHigherThan(top, word, blocks); blocks != 0; blocks &= blocks - 1)
            {
                var block = (word * BlockIndex.WordBits) + BitOperations.TrailingZeroCount(blocks);
                var coordinates = rows.Coordinates.AsSpan(block * axes, axes);
                var raised = addedLevel & Reached(coordinates, added.At);
                if (move.Splits)
                {
                    raised = Vector256.MaxNative(raised, Vector256.Create(lastAdded.Level) & Reached(coordinates, lastAdded.At));
                }

                var before = _levels[block];
                var owned = Vector256.Equals(before, removedLevel) | Vector256.Equals(before, lastRemovedLevel);
                var falling = owned & Vector256.LessThan(raised, before);
                var after = Vector256.MaxNative(Vector256.AndNot(before, falling), raised);
                if (falling.ExtractMostSignificantBits() != 0)
                {
                    after = Catch(points, move, coordinates, falling, after);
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

    private static Vector256<float> Highest(ReadOnlySpan<SupportPoint> points, ReadOnlySpan<Vector256<float>> coordinates)
    {
        var levels = Vector256<float>.Zero;
        foreach (ref readonly var point in points)
        {
            levels = Vector256.MaxNative(levels, Vector256.Create(point.Level) & Reached(coordinates, point.At));
        }

        return levels;
    }

    // Rows that lose their point fall to the highest other one that they have reached.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Catch(
        ReadOnlySpan<SupportPoint> points,
        in Move move,
        ReadOnlySpan<Vector256<float>> coordinates,
        Vector256<float> falling,
        Vector256<float> levels)
    {
        var removed = move.Removed;
        var lastRemoved = move.LastRemoved;
        var highest = lastRemoved;
        while (highest + 1 < points.Length && points[highest + 1].Level == points[highest].Level)
        {
            highest++;
        }

        for (var i = highest; i >= 0; i--)
        {
            var level = Vector256.Create(points[i].Level);
            if ((falling & Vector256.LessThan(levels, level)).ExtractMostSignificantBits() == 0)
            {
                break;
            }

            if (i != removed && i != lastRemoved)
            {
                levels = Vector256.MaxNative(levels, level & Reached(coordinates, points[i].At));
            }
        }

        return levels;
    }

    // The blocks that may have a row that has reached a corner.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Beyond(int word, in Vector256<float> corner)
    {
        var blocks = ulong.MaxValue;
        for (var axis = 0; axis < rows.Axes; axis++)
        {
            blocks &= rows.Index.Reaching(word, axis, corner[axis]);
        }

        return blocks;
    }

    // The same for a row that has not also reached a farther corner.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Between(int word, in Vector256<float> corner, in Vector256<float> farCorner)
    {
        var blocks = 0UL;
        for (var axes = Vector256.LessThan(corner, farCorner).ExtractMostSignificantBits(); axes != 0; axes &= axes - 1)
        {
            var axis = BitOperations.TrailingZeroCount(axes);
            blocks |= rows.Index.ShortOf(word, axis, farCorner[axis]);
        }

        return blocks & Beyond(word, corner);
    }

    // Those of some blocks that have a row at or below a level.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong NoHigherThan(Vector256<float> level, int word, ulong blocks)
    {
        var lowest = MemoryMarshal.Cast<float, Vector256<float>>(_lowest.AsSpan(word * BlockIndex.WordBits, BlockIndex.WordBits));
        var low = 0UL;
        for (var group = 0; group < lowest.Length; group++)
        {
            low |= (ulong)Vector256.LessThanOrEqual(lowest[group], level).ExtractMostSignificantBits() << (group * Lanes);
        }

        return blocks & low;
    }

    private void Set(int block, Vector256<float> levels)
    {
        var four = Vector128.MinNative(levels.GetLower(), levels.GetUpper());
        var two = Vector128.MinNative(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        _levels[block] = levels;
        _lowest[block] = float.MinNative(two[0], two[1]);
    }
}
