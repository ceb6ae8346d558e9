using System.Buffers;
using static SimGrid.Numerics.Dense.TileKernel;

namespace SimGrid.Numerics.Dense;

/// <summary>
/// A few rows of a matrix, repacked twelve columns at a time so that the kernel reads them in order from cache.
/// </summary>
internal struct Panels(int mostColumns) : IDisposable
{
    /// <summary>Two panels of this many rows fit in a 32 KB cache.</summary>
    public const int MostDepth = 128;

    private const int PanelLength = MostDepth * Width;

    private readonly double[] _packed = ArrayPool<double>.Shared.Rent((mostColumns + Width - 1) / Width * PanelLength);
    private int _columns;

    public int Depth { get; private set; }

    public void Clear() => Depth = 0;

    public void AddRow(ReadOnlySpan<double> row, double scale)
    {
        var at = Depth * Width;
        Depth++;
        _columns = row.Length;

        var column = 0;
        while (column <= row.Length - Width)
        {
            Pack(_packed.AsSpan(at), scale, row[column..]);
            column += Width;
            at += PanelLength;
        }

        // A last panel that is not full is padded with zeros.
        if (column < row.Length)
        {
            for (var i = 0; i < Width; i++)
            {
                _packed[at + i] = column + i < row.Length ? scale * row[column + i] : 0;
            }
        }
    }

    public void Fill(Strided block)
    {
        Clear();
        if (block.ColumnStep == 1)
        {
            while (Depth < block.Rows)
            {
                AddRow(block.Values.AsSpan(block.IndexOf(Depth, 0), block.Columns), 1);
            }

            return;
        }

        // A transpose: its columns lie in order. Lanes past the last column are left as they are, and never stored.
        Depth = block.Rows;
        _columns = block.Columns;
        for (var column = 0; column < block.Columns; column++)
        {
            var from = block.Values.AsSpan(block.IndexOf(0, column), block.Rows);
            var to = _packed.AsSpan((column / Width * PanelLength) + (column % Width));
            for (var row = 0; row < from.Length; row++)
            {
                to[row * Width] = from[row];
            }
        }
    }

    /// <summary>result += scale this' right. With <paramref name="lowerOnly"/>, tiles above the diagonal are skipped.</summary>
    public void AddProduct(Strided result, double scale, Panels right, bool lowerOnly)
    {
        Span<double> edge = stackalloc double[Height * Width];
        for (var column = 0; column < right._columns; column += Width)
        {
            var b = right._packed.AsSpan(column / Width * PanelLength, Depth * Width);
            for (var row = lowerOnly ? column : 0; row < _columns; row += Height)
            {
                var a = _packed.AsSpan((row / Width * PanelLength) + (row % Width));
                var rows = Math.Min(Height, _columns - row);
                var columns = Math.Min(Width, right._columns - column);
                if (rows == Height && columns == Width)
                {
                    Add(result.Values.AsSpan(result.IndexOf(row, column)), result.RowStep, scale, a, b);
                    continue;
                }

                edge.Clear();
                Add(edge, Width, 1, a, b);
                for (var i = 0; i < rows; i++)
                {
                    var target = result.Values.AsSpan(result.IndexOf(row + i, column), columns);
                    Vectors.AddScaled(target, scale, edge.Slice(i * Width, columns));
                }
            }
        }
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_packed);
}
