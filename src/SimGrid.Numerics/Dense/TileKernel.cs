using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SimGrid.Numerics.Dense;

/// <summary>
/// The innermost step of a matrix product (Goto and van de Geijn 2008): a 4 x 12 tile, whose sums fill twelve of the sixteen
/// AVX2 registers. Without that hardware the same code runs on narrower vectors, or on scalars.
/// </summary>
internal static class TileKernel
{
    public const int Height = 4;
    public const int Width = 12;

    /// <summary>
    /// tile += scale a'b. Both panels hold <see cref="Width"/> numbers a step, of which a's first four are used.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> tile, int rowStep, double scale, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        if (a.Length < b.Length - Width + Height || b.Length % Width != 0 || tile.Length < (3 * rowStep) + Width || rowStep < 0)
        {
            throw new ArgumentException("The panels and the tile do not match.");
        }

        Vector256<double> c00 = default, c01 = default, c02 = default;
        Vector256<double> c10 = default, c11 = default, c12 = default;
        Vector256<double> c20 = default, c21 = default, c22 = default;
        Vector256<double> c30 = default, c31 = default, c32 = default;
        ref var left = ref MemoryMarshal.GetReference(a);
        ref var right = ref MemoryMarshal.GetReference(b);
        for (nuint k = 0; k < (nuint)b.Length; k += Width)
        {
            var b0 = Vector256.LoadUnsafe(ref right, k);
            var b1 = Vector256.LoadUnsafe(ref right, k + 4);
            var b2 = Vector256.LoadUnsafe(ref right, k + 8);
            var x = Vector256.Create(Unsafe.Add(ref left, k));
            c00 = Vector256.MultiplyAddEstimate(x, b0, c00);
            c01 = Vector256.MultiplyAddEstimate(x, b1, c01);
            c02 = Vector256.MultiplyAddEstimate(x, b2, c02);
            x = Vector256.Create(Unsafe.Add(ref left, k + 1));
            c10 = Vector256.MultiplyAddEstimate(x, b0, c10);
            c11 = Vector256.MultiplyAddEstimate(x, b1, c11);
            c12 = Vector256.MultiplyAddEstimate(x, b2, c12);
            x = Vector256.Create(Unsafe.Add(ref left, k + 2));
            c20 = Vector256.MultiplyAddEstimate(x, b0, c20);
            c21 = Vector256.MultiplyAddEstimate(x, b1, c21);
            c22 = Vector256.MultiplyAddEstimate(x, b2, c22);
            x = Vector256.Create(Unsafe.Add(ref left, k + 3));
            c30 = Vector256.MultiplyAddEstimate(x, b0, c30);
            c31 = Vector256.MultiplyAddEstimate(x, b1, c31);
            c32 = Vector256.MultiplyAddEstimate(x, b2, c32);
        }

        ref var corner = ref MemoryMarshal.GetReference(tile);
        var factor = Vector256.Create(scale);
        AddRow(ref corner, factor, c00, c01, c02);
        AddRow(ref Unsafe.Add(ref corner, rowStep), factor, c10, c11, c12);
        AddRow(ref Unsafe.Add(ref corner, 2 * rowStep), factor, c20, c21, c22);
        AddRow(ref Unsafe.Add(ref corner, 3 * rowStep), factor, c30, c31, c32);
    }

    /// <summary>Writes one step of a panel: <see cref="Width"/> numbers, scaled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Pack(Span<double> step, double scale, ReadOnlySpan<double> values)
    {
        ref var to = ref MemoryMarshal.GetReference(step[..Width]);
        ref var from = ref MemoryMarshal.GetReference(values[..Width]);
        (Vector256.LoadUnsafe(ref from) * scale).StoreUnsafe(ref to);
        (Vector256.LoadUnsafe(ref from, 4) * scale).StoreUnsafe(ref to, 4);
        (Vector256.LoadUnsafe(ref from, 8) * scale).StoreUnsafe(ref to, 8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow(
        ref double row, Vector256<double> scale, Vector256<double> a, Vector256<double> b, Vector256<double> c)
    {
        Vector256.MultiplyAddEstimate(a, scale, Vector256.LoadUnsafe(ref row)).StoreUnsafe(ref row);
        Vector256.MultiplyAddEstimate(b, scale, Vector256.LoadUnsafe(ref row, 4)).StoreUnsafe(ref row, 4);
        Vector256.MultiplyAddEstimate(c, scale, Vector256.LoadUnsafe(ref row, 8)).StoreUnsafe(ref row, 8);
    }
}
