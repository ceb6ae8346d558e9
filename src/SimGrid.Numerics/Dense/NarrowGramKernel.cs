using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SimGrid.Numerics.Dense;

/// <summary>
/// X'WX for a run of observations of a few terms, with no allocation. With so few, packing panels costs as much as the product,
/// so the lanes run along the observations and a tile is 3 x 4 dot products. An instance serves one thread.
/// </summary>
/// <param name="terms">X transposed, with <see cref="Padding"/> finite numbers after the last observation.</param>
public sealed class NarrowGramKernel(Matrix terms)
{
    public const int Padding = Lanes - 1;

    private const int Lanes = 4;
    private const int Chunk = 256;
    private const int Height = 3;
    private const int Width = 4;

    private readonly double[] _weighted = new double[Height * Chunk];

    /// <summary>Writes the whole square for the rows from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public void Fill(Span<double> gram, int first, int end, ReadOnlySpan<double> weights)
    {
        var size = terms.Rows;
        Span<double> tile = stackalloc double[Height * Width];
        gram.Clear();
        for (var start = first; start < end; start += Chunk)
        {
            var count = Math.Min(Chunk, end - start);
            for (var top = 0; top < size; top += Height)
            {
                var bottom = Math.Min(size, top + Height);
                for (var a = top; a < bottom; a++)
                {
                    Weigh(_weighted.AsSpan((a - top) * Chunk, Chunk), terms.Row(a)[start..], weights.Slice(start, count));
                }

                for (var left = 0; left < bottom; left += Width)
                {
                    Multiply(tile, left, start, (count + Padding) / Lanes * Lanes);
                    for (var a = top; a < bottom; a++)
                    {
                        for (var b = left; b < left + Width && b <= a; b++)
                        {
                            var sum = gram[(a * size) + b] + tile[((a - top) * Width) + b - left];
                            gram[(a * size) + b] = sum;
                            gram[(b * size) + a] = sum;
                        }
                    }
                }
            }
        }
    }

    // Zeros after the last product cancel the neighbours that the last vector reads.
    private static void Weigh(Span<double> products, ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        System.Numerics.Tensors.TensorPrimitives.Multiply(values[..weights.Length], weights, products);
        products[weights.Length..Math.Min(Chunk, weights.Length + Padding)].Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(Span<double> tile, int left, int start, int length)
    {
        ref var a = ref MemoryMarshal.GetArrayDataReference(_weighted);
        ref var b0 = ref Term(left, start, length);
        ref var b1 = ref Term(left + 1, start, length);
        ref var b2 = ref Term(left + 2, start, length);
        ref var b3 = ref Term(left + 3, start, length);
        Vector256<double> c00 = default, c01 = default, c02 = default, c03 = default;
        Vector256<double> c10 = default, c11 = default, c12 = default, c13 = default;
        Vector256<double> c20 = default, c21 = default, c22 = default, c23 = default;
        for (nuint i = 0; i < (nuint)length; i += Lanes)
        {
            var a0 = Vector256.LoadUnsafe(ref a, i);
            var a1 = Vector256.LoadUnsafe(ref a, i + Chunk);
            var a2 = Vector256.LoadUnsafe(ref a, i + (2 * Chunk));
            var b = Vector256.LoadUnsafe(ref b0, i);
            c00 = Vector256.MultiplyAddEstimate(a0, b, c00);
            c10 = Vector256.MultiplyAddEstimate(a1, b, c10);
            c20 = Vector256.MultiplyAddEstimate(a2, b, c20);
            b = Vector256.LoadUnsafe(ref b1, i);
            c01 = Vector256.MultiplyAddEstimate(a0, b, c01);
            c11 = Vector256.MultiplyAddEstimate(a1, b, c11);
            c21 = Vector256.MultiplyAddEstimate(a2, b, c21);
            b = Vector256.LoadUnsafe(ref b2, i);
            c02 = Vector256.MultiplyAddEstimate(a0, b, c02);
            c12 = Vector256.MultiplyAddEstimate(a1, b, c12);
            c22 = Vector256.MultiplyAddEstimate(a2, b, c22);
            b = Vector256.LoadUnsafe(ref b3, i);
            c03 = Vector256.MultiplyAddEstimate(a0, b, c03);
            c13 = Vector256.MultiplyAddEstimate(a1, b, c13);
            c23 = Vector256.MultiplyAddEstimate(a2, b, c23);
        }

        ref var to = ref MemoryMarshal.GetReference(tile);
        Sums(c00, c01, c02, c03).StoreUnsafe(ref to);
        Sums(c10, c11, c12, c13).StoreUnsafe(ref to, Width);
        Sums(c20, c21, c22, c23).StoreUnsafe(ref to, 2 * Width);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Sums(Vector256<double> a, Vector256<double> b, Vector256<double> c, Vector256<double> d) =>
        Vector256.Create(Vector256.Sum(a), Vector256.Sum(b), Vector256.Sum(c), Vector256.Sum(d));

    // Past the last term, a tile repeats it, and those products are not used.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Term(int term, int start, int length) =>
        ref MemoryMarshal.GetReference(terms.Row(Math.Min(term, terms.Rows - 1)).Slice(start, length));
}
