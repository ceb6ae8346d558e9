namespace SimGrid.Numerics.Graphs;

/// <summary>The line graph of a street plan: segments are nodes, and those that share a junction are joined.</summary>
public static class StreetGraph
{
    private const double MedianWeight = 0.8;

    /// <summary>
    /// Weights fall exponentially with the distance between midpoints along the streets, from 1 at the shortest to 0.8 at the
    /// median (Upton and Carvalho, section 3.1). Where the median is the shortest, the mean excess stands in for it.
    /// </summary>
    public static Graph Of(int[] start, int[] end, double[] length)
    {
        var pairs = Enumerable.Range(0, length.Length)
            .SelectMany(segment => new[] { start[segment], end[segment] }.Distinct().Select(junction => (junction, segment)))
            .GroupBy(each => each.junction, each => each.segment)
            .SelectMany(meeting => meeting.SelectMany(a => meeting.Where(b => b > a).Select(b => (From: a, To: b))))
            .Distinct().ToList();
        if (pairs.Count == 0)
        {
            return new Graph(length.Length, []);
        }

        double[] distances = [.. pairs.Select(pair => (length[pair.From] + length[pair.To]) / 2)];
        double[] sorted = [.. distances.Order()];
        var excess = Quantiles.OfSorted(sorted, 0.5) - sorted[0];
        excess = excess > 0 ? excess : sorted.Average(distance => distance - sorted[0]);

        // The floor keeps a very long street joined, where its weight would underflow to nothing.
        return new Graph(length.Length, [.. pairs.Zip(distances, (pair, distance) => new Edge(
            pair.From, pair.To, excess > 0 ? Math.Max(1e-100, Math.Pow(MedianWeight, (distance - sorted[0]) / excess)) : 1))]);
    }
}
