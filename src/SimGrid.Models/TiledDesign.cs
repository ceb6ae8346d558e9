using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SimGrid.Numerics.Dense;

namespace SimGrid.Models;

/// <summary>
/// A design in single precision, cut into tiles of 64 rows. A tile that has given its predictors is still in the nearest cache
/// when its residuals come back. Rows past the end are 0. Without AVX-512 the same code runs on narrower vectors.
/// </summary>
internal sealed class TiledDesign
{
    public const int TileRows = Height * Lanes;

    /// <summary>The vectors that hold a value for each row of a tile.</summary>
    public const int VectorsOfTile = 2 * Height;

    // The products run on vectors twice as wide, of which a tile has this many for each column.
    private const int Height = 4;
    private const int Lanes = 16;
    private const int CacheLine = 64;

    private readonly int _columns;
    private readonly float[] _values;
    private readonly int _first;
    private readonly float[] _coefficients;
    private readonly Vector512<float>[] _products;

    public TiledDesign(Matrix design)
    {
        _columns = design.Columns;
        _coefficients = new float[_columns];
        _products = new Vector512<float>[_columns];

        // A vector that straddles two cache lines takes twice as long to load.
        _values = GC.AllocateArray<float>((TilesOf(design.Rows) * TileRows * _columns) + Lanes, pinned: true);
        var address = Marshal.UnsafeAddrOfPinnedArrayElement(_values, 0);
        _first = (int)(-address & (CacheLine - 1)) / sizeof(float);
        for (var row = 0; row < design.Rows; row++)
        {
            var (tile, within) = Math.DivRem(row, TileRows);
            for (var column = 0; column < _columns; column++)
            {
                _values[_first + (((tile * _columns) + column) * TileRows) + within] = (float)design[row, column];
            }
        }
    }

    public static int TilesOf(int rows) => (rows + TileRows - 1) / TileRows;

    /// <summary>A value for each row, as the vectors of one tile after another.</summary>
    public static Vector256<float>[] ByVector(double[] values)
    {
        var vectors = new Vector256<float>[TilesOf(values.Length) * VectorsOfTile];
        Array.ConvertAll(values, value => (float)value).CopyTo(MemoryMarshal.Cast<Vector256<float>, float>(vectors.AsSpan()));
        return vectors;
    }

    /// <summary>Begins a pass over the tiles.</summary>
    public void Begin(ReadOnlySpan<double> coefficients)
    {
        Array.Clear(_products);
        for (var column = 0; column < _columns; column++)
        {
            _coefficients[column] = (float)coefficients[column];
        }
    }

    /// <summary>Writes the product of each of a tile's rows with the coefficients.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Predict(int tile, Span<Vector256<float>> predictors)
    {
        ref var column = ref MemoryMarshal.GetReference(Tile(tile));
        Vector512<float> a = default, b = default, c = default, d = default;
        foreach (var coefficient in _coefficients)
        {
            var each = Vector512.Create(coefficient);
            a = Vector512.MultiplyAddEstimate(each, column, a);
            b = Vector512.MultiplyAddEstimate(each, Unsafe.Add(ref column, 1), b);
            c = Vector512.MultiplyAddEstimate(each, Unsafe.Add(ref column, 2), c);
            d = Vector512.MultiplyAddEstimate(each, Unsafe.Add(ref column, 3), d);
            column = ref Unsafe.Add(ref column, Height);
        }

        var wide = MemoryMarshal.Cast<Vector256<float>, Vector512<float>>(predictors);
        wide[0] = a;
        wide[1] = b;
        wide[2] = c;
        wide[3] = d;
    }

    /// <summary>Adds the product of each of a tile's columns with the residuals to those of the pass.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Project(int tile, ReadOnlySpan<Vector256<float>> residuals)
    {
        ref var column = ref MemoryMarshal.GetReference(Tile(tile));
        var wide = MemoryMarshal.Cast<Vector256<float>, Vector512<float>>(residuals);
        Vector512<float> a = wide[0], b = wide[1], c = wide[2], d = wide[3];
        foreach (ref var product in _products.AsSpan())
        {
            var sum = Vector512.MultiplyAddEstimate(a, column, product);
            sum = Vector512.MultiplyAddEstimate(b, Unsafe.Add(ref column, 1), sum);
            sum = Vector512.MultiplyAddEstimate(c, Unsafe.Add(ref column, 2), sum);
            product = Vector512.MultiplyAddEstimate(d, Unsafe.Add(ref column, 3), sum);
            column = ref Unsafe.Add(ref column, Height);
        }
    }

    /// <summary>Ends the pass, and writes each column's product with all the residuals.</summary>
    public void End(Span<double> products)
    {
        for (var column = 0; column < _columns; column++)
        {
            products[column] = Vector512.Sum(_products[column]);
        }
    }

    private ReadOnlySpan<Vector512<float>> Tile(int tile) =>
        MemoryMarshal.Cast<float, Vector512<float>>(_values.AsSpan(_first + (tile * _columns * TileRows), _columns * TileRows));
}
