using SimGrid.Numerics.Graphs;

namespace SimGrid.Tests;

internal static class Montreal
{
    public const string IslandFile = "data/montreal/island-segments.csv";

    /// <summary>The largest component of the island's main roads.</summary>
    public static Network Island(string path)
    {
        var rows = File.ReadLines(path).Skip(1).Select(line => line.Split(',')).ToArray();
        var largest = Streets(ConnectedParts.Of(Streets([.. Enumerable.Range(0, rows.Length)])).MaxBy(part => part.Length)!);
        return new Network(largest, largest.NodeCount);

        Graph Streets(int[] kept) => StreetGraph.Of(Column<int>(kept, 1), Column<int>(kept, 2), Column<double>(kept, 3));

        T[] Column<T>(int[] kept, int column)
            where T : IParsable<T> =>
                [.. kept.Select(row => T.Parse(rows[row][column], System.Globalization.CultureInfo.InvariantCulture))];
    }
}
