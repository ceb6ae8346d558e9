using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SimGrid.Numerics.Dense;

/// <summary>Vector kernels. Their order of summation depends on the length alone, never on where a span lies in memory.</summary>
public static class Vectors
{
    private const int Lanes = 4;

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(a.Length, b.Length);
        ref var x = ref MemoryMarshal.GetReference(a);
        ref var y = ref MemoryMarshal.GetReference(b);

        // Four sums, because each multiply-add must wait for the one before it.
        Vector256<double> s0 = default, s1 = default, s2 = default, s3 = default;
        var i = 0;
        for (; i <= a.Length - (4 * Lanes); i += 4 * Lanes)
        {
            s0 = Vector256.MultiplyAddEstimate(Load(ref x, i), Load(ref y, i), s0);
            s1 = Vector256.MultiplyAddEstimate(Load(ref x, i + Lanes), Load(ref y, i + Lanes), s1);
            s2 = Vector256.MultiplyAddEstimate(Load(ref x, i + (2 * Lanes)), Load(ref y, i + (2 * Lanes)), s2);
            s3 = Vector256.MultiplyAddEstimate(Load(ref x, i + (3 * Lanes)), Load(ref y, i + (3 * Lanes)), s3);
        }

        for (; i <= a.Length - Lanes; i += Lanes)
        {
            s0 = Vector256.MultiplyAddEstimate(Load(ref x, i), Load(ref y, i), s0);
        }

        var sum = Vector256.Sum(s0 + s1 + (s2 + s3));
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>y += scale x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> y, double scale, ReadOnlySpan<double> x)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length);
        ref var to = ref MemoryMarshal.GetReference(y);
        ref var from = ref MemoryMarshal.GetReference(x);
        var factor = Vector256.Create(scale);
        var i = 0;
        for (; i <= y.Length - Lanes; i += Lanes)
        {
            Vector256.MultiplyAddEstimate(Load(ref from, i), factor, Load(ref to, i)).StoreUnsafe(ref to, (nuint)i);
        }

        for (; i < y.Length; i++)
        {
            y[i] += scale * x[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load(ref double start, int index) => Vector256.LoadUnsafe(ref start, (nuint)index);
}
