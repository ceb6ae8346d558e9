using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;

namespace SimGrid.Inputs.Graphs;

/// <summary>Reads a table as an edge list or as an adjacency matrix.</summary>
internal static class GraphTable
{
    public static readonly string[] Expected = ["from", "to", "source", "target", "weight"];

    private static readonly string[] WeightNames = ["weight", "weights", "w", "wt"];

    /// <param name="isId">Whether a text is one of the data's ids.</param>
    public static Neighbours Read(UserTable table, Predicate<string> isId, Action<Problem> warn)
    {
        var named = Enumerable.Range(0, table.Header.Count).Where(column => table.Header[column] != "").ToList();
        var (from, to) = table.Find("from") >= 0 || table.Find("to") >= 0 ? ("from", "to") : ("source", "target");
        if (table.Find(from) >= 0 || table.Find(to) >= 0)
        {
            return EdgeList(table, table.Column(from, table.HeaderPlace), table.Column(to, table.HeaderPlace), warn);
        }

        var ids = table.Texts(0).ToHashSet();
        string[] across = [.. named.Where(column => column > 0).Select(column => Unprefixed(table.Header[column], ids))];
        if (across.Length > 1 && across.Length == table.RowCount && ids.Count == across.Length && named[^1] == across.Length
            && ids.SetEquals(across))
        {
            return Matrix(table, table.Texts(0), across, 1);
        }

        if (named.Count == table.RowCount && named.Count > 2 && table.Header.Take(named.Count).All(name => isId(name)))
        {
            return Matrix(table, [.. table.Header.Take(named.Count)], [.. table.Header.Take(named.Count)], 0);
        }

        if (named.Count is not (2 or 3))
        {
            throw new InputException(
                table.HeaderPlace,
                "this is neither an edge list, with the header from,to or from,to,weight, nor a square matrix that has the "
                + "regions' ids as its header and first column");
        }

        if (!isId(table.Header[named[0]]) && !isId(table.Header[named[1]]))
        {
            return EdgeList(table, named[0], named[1], warn);
        }

        if (named.Count == 3)
        {
            throw new InputException(table.HeaderPlace, "add the header from,to,weight, if that is what the third column is");
        }

        // There is no header: the first row is an edge like the others.
        var rest = EdgeList(table, named[0], named[1], warn, headless: true);
        return rest with
        {
            Links =
            [new(table.Header[named[0]], table.Header[named[1]], 1, table.HeaderPlace.Line), .. rest.Links]
        };
    }

    // R's read.csv puts an X before a column name that starts with a digit.
    private static string Unprefixed(string name, HashSet<string> ids) =>
        !ids.Contains(name) && name is ['X', .. var rest] && ids.Contains(rest) ? rest : name;

    private static Neighbours EdgeList(UserTable table, int from, int to, Action<Problem> warn, bool headless = false)
    {
        if (table.RowCount == 0 && !headless)
        {
            throw new InputException(table.HeaderPlace, "the file has a header but no edges");
        }

        var weight = WeightNames.Select(table.Find).FirstOrDefault(column => column >= 0, -1);
        var others =
            table.Header.Where((name, column) => name != "" && column != from && column != to && column != weight).ToList();
        if (weight < 0 && others.Count > 0)
        {
            // A misspelt 'weight' must not give an unweighted graph without a word.
            warn(others.Find(name => Wording.Nearest(name, ["weight"]) is not null) is { } typo
                ? throw new InputException(table.HeaderPlace, Wording.Unknown("column", typo, ["weight"]))
                : new Problem(
                    table.HeaderPlace, $"no column is named 'weight', so edges weigh 1 and {Wording.List(others)} is not used"));
        }

        string[] starts = table.Texts(table.Filled(from)), ends = table.Texts(table.Filled(to));
        var weights = weight < 0 ? null : table.Numbers(table.Filled(weight));
        return table.RowCount > 2 * InputLimits.Edges ? throw Neighbours.TooMany(table.Name) : new Neighbours(
            table.Name, null,
            [.. starts.Select((start, row) => new Link(start, ends[row], weights?[row] ?? 1, table.PlaceOf(row).Line))],
            BothWays: false);
    }

    private static Neighbours Matrix(UserTable table, string[] rows, string[] columns, int first)
    {
        var links = new List<Link>();
        foreach (var (index, id) in columns.Index())
        {
            links.AddRange(table.Numbers(first + index).Index().Where(cell => cell.Item != 0 && !double.IsNaN(cell.Item))
                .Select(cell => new Link(rows[cell.Index], id, cell.Item, table.PlaceOf(cell.Index).Line)));
            if (links.Count > 2 * InputLimits.Edges)
            {
                throw Neighbours.TooMany(table.Name);
            }
        }

        return new Neighbours(table.Name, rows, links, BothWays: true);
    }
}
