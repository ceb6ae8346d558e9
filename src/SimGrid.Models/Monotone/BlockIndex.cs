using System.Runtime.CompilerServices;

namespace SimGrid.Models.Monotone;

/// <summary>
/// Which blocks of rows may lie on each side of a coordinate, as sets with a bit for each block, in words of 64. Coordinates
/// are rounded outwards to a grid, so a set may hold too many blocks but never too few.
/// </summary>
internal sealed class BlockIndex
{
    public const int WordBits = 64;

    private const int Bins = 128;

    private readonly int _axes;
    private readonly ulong[] _reaching;
    private readonly ulong[] _short;

    /// <param name="rows">In the order of their blocks.</param>
    public BlockIndex(int axes, PlacedRow[] rows)
    {
        const int rowsInWord = RegionRows.Lanes * WordBits;
        _axes = axes;
        Words = (rows.Length + rowsInWord - 1) / rowsInWord;
        _reaching = new ulong[Words * axes * Bins];
        _short = new ulong[Words * axes * Bins];
        for (var row = 0; row < rows.Length; row++)
        {
            var bit = 1UL << (row % rowsInWord / RegionRows.Lanes);
            for (var axis = 0; axis < axes; axis++)
            {
                var slot = Slot(row / rowsInWord, axis, rows[row].At[axis]);
                _reaching[slot] |= bit;
                _short[slot] |= bit;
            }
        }

        for (var first = 0; first < _short.Length; first += Bins)
        {
            var last = first + Bins - 1;
            for (var step = 1; step < Bins; step++)
            {
                _short[first + step] |= _short[first + step - 1];
                _reaching[last - step] |= _reaching[last - step + 1];
            }
        }
    }

    public int Words { get; }

    /// <summary>The blocks with a row at or above a coordinate.</summary>
    public ulong Reaching(int word, int axis, float coordinate) => _reaching[Slot(word, axis, coordinate)];

    /// <summary>The blocks with a row below a coordinate.</summary>
    public ulong ShortOf(int word, int axis, float coordinate) => _short[Slot(word, axis, coordinate)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Slot(int word, int axis, float coordinate)
    {
        var bin = float.ConvertToIntegerNative<int>(float.MinNative(float.MaxNative(coordinate * Bins, 0), Bins - 1));
        return (((word * _axes) + axis) * Bins) + bin;
    }
}
