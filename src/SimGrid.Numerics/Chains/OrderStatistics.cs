namespace SimGrid.Numerics.Chains;

/// <summary>Quickselect for several ranks at once. Sorting the residuals of every draw would take a third of a sweep.</summary>
public static class OrderStatistics
{
    /// <summary>Puts at each of the ranks, which are in increasing order, the value that a sort would put there.</summary>
    public static void Place(Span<double> values, ReadOnlySpan<int> ranks) => Place(values, ranks, first: 0);

    private static void Place(Span<double> values, ReadOnlySpan<int> ranks, int first)
    {
        while (!ranks.IsEmpty)
        {
            var pivot = values[values.Length / 2];
            var less = MoveToFront(values, pivot);

            // A pivot with nothing below it makes no progress, unless it is set aside with all that equal it.
            var split = less > 0 ? less : Math.Max(1, MoveToFront(values, Math.BitIncrement(pivot)));
            var inFront = 0;
            while (inFront < ranks.Length && ranks[inFront] < first + split)
            {
                inFront++;
            }

            if (less > 0)
            {
                Place(values[..split], ranks[..inFront], first);
            }

            values = values[split..];
            ranks = ranks[inFront..];
            first += split;
        }
    }

    // Without a branch, which would be guessed wrongly half the time.
    internal static int MoveToFront(Span<double> values, double limit)
    {
        var front = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            values[i] = values[front];
            values[front] = value;
            front += value < limit ? 1 : 0;
        }

        return front;
    }
}
