using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SimGrid.Numerics.Chains;

/// <summary>What <see cref="DrawSummary.Of"/> gives, by selecting in the two tails: a grid has too many cells to sort.</summary>
public sealed class TailSummary(int count, double level)
{
    private readonly double[] _low = new double[count];
    private readonly double[] _high = new double[count];

    // Inlined into the loop over a grid, its counters would not stay in registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public DrawSummary Of(ReadOnlySpan<double> draws)
    {
        var (mean, sd) = Moments(draws);
        Span<double> low = _low;
        Span<double> high = _high;
        var lowCut = mean - (1.2 * sd);
        var highCut = mean + (1.2 * sd);
        var lows = 0;
        var highs = 0;
        foreach (var draw in draws)
        {
            low[lows] = draw;
            high[highs] = draw;
            lows += draw <= lowCut ? 1 : 0;
            highs += draw >= highCut ? 1 : 0;
        }

        var lower = Quantile(draws, low, lows, skipped: 0, (1 - level) / 2);
        var upper = Quantile(draws, high, highs, skipped: count - highs, (1 + level) / 2);
        return new DrawSummary(mean, sd, lower, upper);
    }

    private static (double Mean, double Sd) Moments(ReadOnlySpan<double> draws)
    {
        // Sums about the first draw lose few digits, and are exactly 0 if all draws are the same.
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(draws);
        var first = new Vector<double>(draws[0]);
        var sums = Vector<double>.Zero;
        var products = Vector<double>.Zero;
        foreach (var vector in vectors)
        {
            var deviations = vector - first;
            sums += deviations;
            products += deviations * deviations;
        }

        var sum = Vector.Sum(sums);
        var squares = Vector.Sum(products);
        foreach (var draw in draws[(vectors.Length * Vector<double>.Count)..])
        {
            var deviation = draw - draws[0];
            sum += deviation;
            squares += deviation * deviation;
        }

        var variance = Math.Max(0, squares - (sum * sum / draws.Length)) / Math.Max(1, draws.Length - 1);
        return (draws[0] + (sum / draws.Length), Math.Sqrt(variance));
    }

    // The tail holds `length` draws, which follow `skipped` others in order. If it misses the quantile, all draws are searched.
    private static double Quantile(ReadOnlySpan<double> draws, Span<double> tail, int length, int skipped, double probability)
    {
        var position = probability * (draws.Length - 1);
        var below = (int)position;
        var above = Math.Min((int)position + 1, draws.Length - 1);
        if (below < skipped || above >= skipped + length)
        {
            draws.CopyTo(tail);
            length = draws.Length;
            skipped = 0;
        }

        var lower = Select(tail[..length], below - skipped);
        var upper = tail[above - skipped];
        foreach (var draw in tail[(above - skipped)..length])
        {
            upper = double.MinNative(upper, draw);
        }

        return lower + ((position - below) * (upper - lower));
    }

    // Quickselect, which leaves nothing smaller after the rank.
    private static double Select(Span<double> values, int rank)
    {
        while (true)
        {
            var pivot = values[rank];
            var less = OrderStatistics.MoveToFront(values, pivot);
            if (rank < less)
            {
                values = values[..less];
                continue;
            }

            var through = less + OrderStatistics.MoveToFront(values[less..], Math.BitIncrement(pivot));
            if (rank < through || !double.IsFinite(pivot))
            {
                return pivot;
            }

            values = values[through..];
            rank -= through;
        }
    }
}
