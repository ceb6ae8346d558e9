namespace SimGrid.Numerics.Graphs;

/// <summary>The line graph of a street plan: segments are nodes, and those that share a junction are joined.</summary>
public static class StreetGraph
{
    private const double MedianWeight = 0.8;

    /// <summary>
    /// Weights fall exponentially with the distance between midpoints along the streets, from 1 at the shortest to 0.8 at the
    /// median (Upton and Carvalho, section 3.1). Where the median is the shortest, the mean excess stands in for it.
    /// </summary>
    public static Graph Of(int[] start, int[] end, double[] length) => Of(start, end, length, range: null);

    /// <summary>With a range (ψ), weights fall by a factor of e over each such distance beyond the shortest.</summary>
    public static Graph Of(int[] start, int[] end, double[] length, double? range)
    {
        var pairs = MeetingPairs(start, end, length.Length);
        if (pairs.Count == 0)
        {
            return new Graph(length.Length, []);
        }

        double[] distances = [.. pairs.Select(pair => (length[pair.From] + length[pair.To]) / 2)];
        double[] sorted = [.. distances.Order()];
        var shortest = sorted[0];
        var medianExcess = Quantiles.OfSorted(sorted, 0.5) - shortest;
        var typicalExcess = medianExcess > 0 ? medianExcess : sorted.Average(distance => distance - shortest);
        if (range is not null)
        {
            typicalExcess = -Math.Log(MedianWeight) * range.Value;
        }

        var edges = pairs.Zip(
            distances, (pair, distance) => new Edge(pair.From, pair.To, Weight(distance - shortest, typicalExcess)));
        return new Graph(length.Length, [.. edges]);
    }

    private static List<(int From, int To)> MeetingPairs(int[] start, int[] end, int segments)
    {
        var meetings = Enumerable.Range(0, segments)
            .SelectMany(segment => new[] { start[segment], end[segment] }.Distinct().Select(junction => (junction, segment)))
            .GroupBy(each => each.junction, each => each.segment);
        var pairs =
            from meeting in meetings
            from first in meeting
            from second in meeting
            where second > first
            select (first, second);
        return [.. pairs.Distinct()];
    }

    // The floor keeps a very long street joined, where its weight would underflow to nothing.
    private static double Weight(double excess, double typicalExcess) =>
        typicalExcess > 0 ? Math.Max(1e-100, Math.Pow(MedianWeight, excess / typicalExcess)) : 1;
}
