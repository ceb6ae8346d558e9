using SimGrid.Numerics.Graphs;

namespace SimGrid.Studies.Data;

/// <summary>Reads a table of <c>from,to[,weight]</c> as a graph on the data's regions.</summary>
internal static class EdgeList
{
    private static readonly string[] Columns = ["from", "to", "weight"];

    /// <summary>An edge may be listed once or in both directions.</summary>
    public static Graph Read(CsvTable table, IReadOnlyDictionary<string, int> regions)
    {
        // A misspelt 'weight' would otherwise give an unweighted graph without a word.
        if (table.Header.FirstOrDefault(name => !Columns.Contains(name)) is { } other)
        {
            throw new InputException(
                table.HeaderPlace,
                $"an edge list's header is from,to or from,to,weight: {Wording.Unknown("column", other, Columns)}");
        }

        string[] from = table.Filled("from", table.HeaderPlace), to = table.Filled("to", table.HeaderPlace);
        var weights = table.Header.Contains("weight") ? table.Numbers("weight", table.HeaderPlace) : null;
        var strangers = Enumerable.Range(0, table.RowCount)
            .SelectMany(row => new[] { (Row: row, Id: from[row]), (Row: row, Id: to[row]) })
            .Where(end => !regions.ContainsKey(end.Id)).DistinctBy(end => end.Id).ToList();
        if (strangers.Count > 0)
        {
            throw new InputException(
                table.PlaceOf(strangers[0].Row),
                $"the data have no rows for {Wording.Count(strangers.Count, "region")} of the graph: "
                + $"{Wording.List(strangers.Select(end => end.Id))}. Ids match as text; the data's are like "
                + $"{Wording.Quote(regions.Keys.First())}");
        }

        var edges = new Dictionary<(int, int), Edge>();
        for (var row = 0; row < table.RowCount; row++)
        {
            var (a, b) = (regions[from[row]], regions[to[row]]);
            var edge = new Edge(Math.Min(a, b), Math.Max(a, b), weights?[row] ?? 1);
            var fault = a == b ? $"region {Wording.Quote(from[row])} is joined to itself"
                : edge.Weight <= 0 ? "a weight must be above 0; leave out pairs that are not neighbours"
                : !edges.TryAdd((edge.From, edge.To), edge) && edges[(edge.From, edge.To)] != edge
                    ? $"{Wording.Quote(from[row])} and {Wording.Quote(to[row])} were joined before with another weight"
                : null;
            if (fault is not null)
            {
                throw new InputException(table.PlaceOf(row), fault);
            }
        }

        return new Graph(regions.Count, edges.Values);
    }
}
