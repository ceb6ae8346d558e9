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
        if (HasEither(table, "from", "to"))
        {
            return NamedEdgeList(table, "from", "to", warn);
        }

        if (HasEither(table, "source", "target"))
        {
            return NamedEdgeList(table, "source", "target", warn);
        }

        var named = Enumerable.Range(0, table.Header.Count).Where(column => table.Header[column] != "").ToList();
        return MatrixWithRowNames(table, named) ?? BareMatrix(table, named, isId) ?? UnnamedEdgeList(table, named, isId, warn);
    }

    private static bool HasEither(UserTable table, string one, string other) => table.Find(one) >= 0 || table.Find(other) >= 0;

    private static Neighbours NamedEdgeList(UserTable table, string from, string to, Action<Problem> warn) =>
        EdgeList(table, table.Column(from, table.HeaderPlace), table.Column(to, table.HeaderPlace), warn);

    /// <summary>Null unless the first column and the rest of the header hold the same ids.</summary>
    private static Neighbours? MatrixWithRowNames(UserTable table, List<int> named)
    {
        var down = table.Texts(0);
        var ids = down.ToHashSet();
        string[] across = [.. named.Where(column => column > 0).Select(column => Unprefixed(table.Header[column], ids))];
        var isSquare = across.Length > 1 && across.Length == table.RowCount && named[^1] == across.Length;
        var hasSameIds = ids.Count == across.Length && ids.SetEquals(across);
        return isSquare && hasSameIds ? Matrix(table, down, across, first: 1) : null;
    }

    /// <summary>Null unless the header holds one of the data's ids for each row.</summary>
    private static Neighbours? BareMatrix(UserTable table, List<int> named, Predicate<string> isId)
    {
        string[] ids = [.. table.Header.Take(named.Count)];
        var isSquare = ids.Length > 2 && ids.Length == table.RowCount;
        return isSquare && Array.TrueForAll(ids, isId) ? Matrix(table, ids, ids, first: 0) : null;
    }

    /// <summary>An edge list whose header has other names than the usual ones, or which has no header.</summary>
    private static Neighbours UnnamedEdgeList(UserTable table, List<int> named, Predicate<string> isId, Action<Problem> warn)
    {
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
        var rest = EdgeList(table, named[0], named[1], warn, hasNoHeader: true);
        var first = new Link(table.Header[named[0]], table.Header[named[1]], 1, table.HeaderPlace.Line);
        return rest with { Links = [first, .. rest.Links] };
    }

    // R's read.csv puts an X before a column name that starts with a digit.
    private static string Unprefixed(string name, HashSet<string> ids) =>
        !ids.Contains(name) && name is ['X', .. var rest] && ids.Contains(rest) ? rest : name;

    private static Neighbours EdgeList(UserTable table, int from, int to, Action<Problem> warn, bool hasNoHeader = false)
    {
        if (table.RowCount == 0 && !hasNoHeader)
        {
            throw new InputException(table.HeaderPlace, "the file has a header but no edges");
        }

        var weight = WeightNames.Select(table.Find).FirstOrDefault(column => column >= 0, -1);
        if (weight < 0)
        {
            CheckUnusedColumns(table, from, to, warn);
        }

        var starts = table.Texts(table.Filled(from));
        var ends = table.Texts(table.Filled(to));
        var weights = weight < 0 ? null : table.Numbers(table.Filled(weight));
        if (table.RowCount > 2 * InputLimits.Edges)
        {
            throw Neighbours.TooMany(table.Name);
        }

        var links = starts.Select((start, row) => new Link(start, ends[row], weights?[row] ?? 1, table.PlaceOf(row).Line));
        return new Neighbours(table.Name, Nodes: null, [.. links], BothWays: false);
    }

    // A misspelt 'weight' must not give an unweighted graph without a word.
    private static void CheckUnusedColumns(UserTable table, int from, int to, Action<Problem> warn)
    {
        var others = table.Header.Where((name, column) => name != "" && column != from && column != to).ToList();
        if (others.Find(name => Wording.Nearest(name, ["weight"]) is not null) is { } typo)
        {
            throw new InputException(table.HeaderPlace, Wording.Unknown("column", typo, ["weight"]));
        }

        if (others.Count > 0)
        {
            warn(new Problem(
                table.HeaderPlace, $"no column is named 'weight', so edges weigh 1 and {Wording.List(others)} is not used"));
        }
    }

    private static Neighbours Matrix(UserTable table, string[] rows, string[] columns, int first)
    {
        var links = new List<Link>();
        foreach (var (index, id) in columns.Index())
        {
            foreach (var (row, weight) in table.Numbers(first + index).Index())
            {
                if (weight != 0 && !double.IsNaN(weight))
                {
                    links.Add(new Link(rows[row], id, weight, table.PlaceOf(row).Line));
                }
            }

            if (links.Count > 2 * InputLimits.Edges)
            {
                throw Neighbours.TooMany(table.Name);
            }
        }

        return new Neighbours(table.Name, rows, links, BothWays: true);
    }
}
