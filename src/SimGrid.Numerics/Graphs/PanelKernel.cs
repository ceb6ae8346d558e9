using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SimGrid.Numerics.Graphs;

/// <summary>One column of a sparse triangular solve, for sixteen right-hand sides that stay in four registers.</summary>
internal static class PanelKernel
{
    public const int Width = 16;

    /// <summary>Subtracts multiples of row k from the rows below it, and then scales it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scatter(Span<double> panel, int k, ReadOnlySpan<int> rows, ReadOnlySpan<double> multiples, double scale)
    {
        ref var own = ref Row(panel, k);
        var a = Load(ref own, 0);
        var b = Load(ref own, 4);
        var c = Load(ref own, 8);
        var d = Load(ref own, 12);
        for (var p = 0; p < rows.Length; p++)
        {
            ref var other = ref Row(panel, rows[p]);
            var factor = Vector256.Create(-multiples[p]);
            Vector256.MultiplyAddEstimate(a, factor, Load(ref other, 0)).StoreUnsafe(ref other, 0);
            Vector256.MultiplyAddEstimate(b, factor, Load(ref other, 4)).StoreUnsafe(ref other, 4);
            Vector256.MultiplyAddEstimate(c, factor, Load(ref other, 8)).StoreUnsafe(ref other, 8);
            Vector256.MultiplyAddEstimate(d, factor, Load(ref other, 12)).StoreUnsafe(ref other, 12);
        }

        Store(ref own, a * scale, b * scale, c * scale, d * scale);
    }

    /// <summary>Subtracts multiples of the rows below row k from it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Gather(Span<double> panel, int k, ReadOnlySpan<int> rows, ReadOnlySpan<double> multiples)
    {
        ref var own = ref Row(panel, k);
        var a = Load(ref own, 0);
        var b = Load(ref own, 4);
        var c = Load(ref own, 8);
        var d = Load(ref own, 12);
        for (var p = 0; p < rows.Length; p++)
        {
            ref var other = ref Row(panel, rows[p]);
            var factor = Vector256.Create(-multiples[p]);
            a = Vector256.MultiplyAddEstimate(Load(ref other, 0), factor, a);
            b = Vector256.MultiplyAddEstimate(Load(ref other, 4), factor, b);
            c = Vector256.MultiplyAddEstimate(Load(ref other, 8), factor, c);
            d = Vector256.MultiplyAddEstimate(Load(ref other, 12), factor, d);
        }

        Store(ref own, a, b, c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double Row(Span<double> panel, int row) => ref MemoryMarshal.GetReference(panel.Slice(row * Width, Width));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load(ref double row, nuint at) => Vector256.LoadUnsafe(ref row, at);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(ref double row, Vector256<double> a, Vector256<double> b, Vector256<double> c, Vector256<double> d)
    {
        a.StoreUnsafe(ref row, 0);
        b.StoreUnsafe(ref row, 4);
        c.StoreUnsafe(ref row, 8);
        d.StoreUnsafe(ref row, 12);
    }
}
