using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SimGrid.Models.NetworkRegression;

/// <summary>The exponential to about six digits. The library's works in double precision, at several times the cost.</summary>
internal static class SingleExp
{
    // A component may be absurd in a row that belongs to the other. Its weight there is 0, and 0 times infinity is not.
    private const float LargestExponent = 50;

    private const float Log2OfE = 1.442695f;
    private const float LogOf2 = 0.6931472f;
    private const int FractionBits = 23;

    // Adding this rounds a number to a whole one, and leaves that in the lowest bits.
    private const float Rounder = 3 << (FractionBits - 1);

    /// <summary>2^k exp(r), with k whole and r so small that seven terms of its series are enough.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Of(Vector256<float> exponent)
    {
        var bounded = Vector256.ClampNative(exponent, Vector256.Create(-LargestExponent), Vector256.Create(LargestExponent));
        var rounded = Vector256.MultiplyAddEstimate(bounded, Vector256.Create(Log2OfE), Vector256.Create(Rounder));
        var rest = Vector256.MultiplyAddEstimate(rounded - Vector256.Create(Rounder), Vector256.Create(-LogOf2), bounded);
        var series = Vector256.MultiplyAddEstimate(rest, Vector256.Create(1f / 720), Vector256.Create(1f / 120));
        series = Vector256.MultiplyAddEstimate(rest, series, Vector256.Create(1f / 24));
        series = Vector256.MultiplyAddEstimate(rest, series, Vector256.Create(1f / 6));
        series = Vector256.MultiplyAddEstimate(rest, series, Vector256.Create(1f / 2));
        series = Vector256.MultiplyAddEstimate(rest, series, Vector256<float>.One);
        series = Vector256.MultiplyAddEstimate(rest, series, Vector256<float>.One);
        return (series.AsInt32() + (rounded.AsInt32() << FractionBits)).AsSingle();
    }
}
