using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using SimGrid.Numerics.Dense;

namespace SimGrid.Numerics.Chains;

/// <summary>The autocovariances of a chain, each found when it is asked for. A chain that mixes well needs only a few.</summary>
public sealed class Autocovariances
{
    // From about here, one Fourier transform for all lags is the cheaper way.
    private const int MostDirectLags = 500;

    private readonly double[] _centred;
    private double[]? _all;

    public Autocovariances(double[] chain)
    {
        var mean = chain.Average();
        _centred = Array.ConvertAll(chain, draw => draw - mean);
    }

    public double At(int lag)
    {
        if (lag <= MostDirectLags)
        {
            return Vectors.Dot(_centred.AsSpan(lag), _centred.AsSpan(..^lag)) / _centred.Length;
        }

        _all ??= ByTransform();
        return _all[lag];
    }

    private double[] ByTransform()
    {
        // Padding to twice the length keeps the transform's wrap-around out of the sums.
        var padded = new Complex[BitOperations.RoundUpToPowerOf2((uint)(2 * _centred.Length))];
        for (var i = 0; i < _centred.Length; i++)
        {
            padded[i] = _centred[i];
        }

        SingleThreaded.Ensure();
        Fourier.Forward(padded, FourierOptions.Matlab);
        padded = Array.ConvertAll(padded, term => term * Complex.Conjugate(term));
        Fourier.Inverse(padded, FourierOptions.Matlab);
        return [.. padded.Take(_centred.Length).Select(term => term.Real / _centred.Length)];
    }
}
