using MathNet.Numerics.Distributions;
using SimGrid.Numerics;
using SimGrid.Numerics.Chains;

namespace SimGrid.Models.VaryingCoefficients;

/// <summary>Gives what <see cref="DrawSummary.Of"/> does, but sorts only the tails where they hold the interval's ends.</summary>
internal sealed class TailSummary(int count, double level)
{
    // In SDs: a little short of where a normal's interval ends.
    private readonly double _reach = Math.Max(0, -Normal.InvCDF(0, 1, (1 - level) / 2) - 0.2);
    private readonly double[] _tails = new double[count];

    public DrawSummary Of(double[] draws)
    {
        var (mean, squares) = (draws.Average(), 0.0);
        foreach (var draw in draws)
        {
            squares += (draw - mean) * (draw - mean);
        }

        var sd = Math.Sqrt(squares / Math.Max(1, count - 1));
        var (low, high, below, above) = (mean - (_reach * sd), mean + (_reach * sd), 0, 0);
        foreach (var draw in draws)
        {
            if (draw < low)
            {
                _tails[below++] = draw;
            }
            else if (draw > high)
            {
                _tails[count - ++above] = draw;
            }
        }

        if (Math.Min(below, above) < ((1 - level) / 2 * count) + 3)
        {
            return DrawSummary.Of(draws, level);
        }

        _tails.AsSpan(0, below).Sort();
        _tails.AsSpan(count - above).Sort();
        return new DrawSummary(
            mean, sd, Quantiles.OfSorted(_tails, (1 - level) / 2), Quantiles.OfSorted(_tails, (1 + level) / 2));
    }
}
