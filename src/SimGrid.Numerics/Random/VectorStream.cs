using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SimGrid.Numerics.Random;

/// <summary>Four xoshiro256++ streams side by side, for samplers that need a draw for every row of a large table.</summary>
public sealed class VectorStream(RandomStream seed)
{
    /// <summary>Every span that it fills has a multiple of this length.</summary>
    public const int Batch = 8;

    private readonly ulong[] _state = [.. Enumerable.Range(0, 16).Select(_ => seed.NextBits())];

    /// <summary>Uniform on the open interval (0, 1).</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void FillUniform(Span<double> draws)
    {
        var state = MemoryMarshal.Cast<ulong, Vector256<ulong>>(_state.AsSpan());
        var s0 = state[0];
        var s1 = state[1];
        var s2 = state[2];
        var s3 = state[3];
        var one = Vector256<double>.One.AsUInt64();
        var offset = Vector256.Create(1 - (1.0 / (1L << 53)));
        foreach (ref var draw in Lanes(draws))
        {
            // The top 52 bits become the fraction of a number in [1, 2).
            var sum = s0 + s3;
            var bits = ((sum << 23) | (sum >> 41)) + s0;
            draw = ((bits >> 12) | one).AsDouble() - offset;

            var shifted = s1 << 17;
            s2 ^= s0;
            s3 ^= s1;
            s1 ^= s2;
            s0 ^= s3;
            s2 ^= shifted;
            s3 = (s3 << 45) | (s3 >> 19);
        }

        state[0] = s0;
        state[1] = s1;
        state[2] = s2;
        state[3] = s3;
    }

    /// <summary>Standard normal, by Box and Muller (1958), which unlike the ziggurat has no branch to part the lanes.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void FillNormal(Span<double> draws)
    {
        FillUniform(draws);
        var lanes = Lanes(draws);
        for (var i = 0; i < lanes.Length; i += 2)
        {
            lanes[i] = Vector256.Sqrt(-2.0 * Log(lanes[i]));
        }

        for (var i = 0; i < lanes.Length; i += 2)
        {
            // A quarter of the angle is within π/4, where the series are exact to rounding. It is then doubled twice.
            var x = (lanes[i + 1] - Vector256.Create(0.5)) * (Math.PI / 2);
            var sine = Sine(x);
            var cosine = Cosine(x);
            var halfSine = 2.0 * sine * cosine;
            var halfCosine = (cosine - sine) * (cosine + sine);
            lanes[i + 1] = lanes[i] * 2.0 * halfSine * halfCosine;
            lanes[i] *= (halfCosine - halfSine) * (halfCosine + halfSine);
        }
    }

    public void Save(BinaryWriter writer) => writer.Write(MemoryMarshal.AsBytes(_state.AsSpan()));

    public void Restore(BinaryReader reader) => reader.ReadExactly(MemoryMarshal.AsBytes(_state.AsSpan()));

    internal static Span<Vector256<double>> Lanes(Span<double> values) => values.Length % Batch == 0
        ? MemoryMarshal.Cast<double, Vector256<double>>(values)
        : throw new ArgumentException($"The length must be a multiple of {Batch}.", nameof(values));

    // For positive normal numbers only, which spares the special cases and the integer conversion of Vector256.Log.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Log(Vector256<double> x)
    {
        // x = 2^e m with m within a factor √2 of 1. The exponent's bits, set in the fraction of 2^52, read as a double.
        var one = Vector256<double>.One.AsUInt64();
        var lowest = Vector256.Create(0.7071067811865476).AsUInt64();
        var biased = (x.AsUInt64() + (one - lowest)) >> 52;
        var exponent = (biased | Vector256.Create(4503599627370496.0).AsUInt64()).AsDouble()
            - Vector256.Create(4503599627370496.0 + 1023);
        var m = (x.AsUInt64() + one - (biased << 52)).AsDouble();

        // log m = 2 atanh s, in two interleaved halves of the series, which halves the wait for each step.
        var s = (m - Vector256<double>.One) / (m + Vector256<double>.One);
        var square = s * s;
        var q = square * square;
        var even = Step(Vector256.Create(2 / 17.0), q, 2 / 13.0);
        even = Step(even, q, 2 / 9.0);
        even = Step(even, q, 2 / 5.0);
        even = Step(even, q, 2);

        var odd = Step(Vector256.Create(2 / 19.0), q, 2 / 15.0);
        odd = Step(odd, q, 2 / 11.0);
        odd = Step(odd, q, 2 / 7.0);
        odd = Step(odd, q, 2 / 3.0);

        var logOfFraction = s * Vector256.MultiplyAddEstimate(odd, square, even);
        return Vector256.MultiplyAddEstimate(exponent, Vector256.Create(0.6931471805599453), logOfFraction);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Sine(Vector256<double> x)
    {
        var square = x * x;
        var sum = Vector256.Create(-1 / 1307674368000.0);
        sum = Step(sum, square, 1 / 6227020800.0);
        sum = Step(sum, square, -1 / 39916800.0);
        sum = Step(sum, square, 1 / 362880.0);
        sum = Step(sum, square, -1 / 5040.0);
        sum = Step(sum, square, 1 / 120.0);
        sum = Step(sum, square, -1 / 6.0);
        return x * Step(sum, square, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Cosine(Vector256<double> x)
    {
        var square = x * x;
        var sum = Vector256.Create(-1 / 87178291200.0);
        sum = Step(sum, square, 1 / 479001600.0);
        sum = Step(sum, square, -1 / 3628800.0);
        sum = Step(sum, square, 1 / 40320.0);
        sum = Step(sum, square, -1 / 720.0);
        sum = Step(sum, square, 1 / 24.0);
        sum = Step(sum, square, -0.5);
        return Step(sum, square, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Step(Vector256<double> sum, Vector256<double> square, double coefficient) =>
        Vector256.MultiplyAddEstimate(sum, square, Vector256.Create(coefficient));
}
