using SimGrid.Inputs.Data;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Studies.Parameters;

namespace SimGrid.Studies.Planning;

/// <summary>Reads a <c>grid</c> of crossed factors or of rows, and the rows of a design file.</summary>
/// <param name="taken">What is set beside the grid, and so cannot vary in it.</param>
/// <param name="fallbacks">What a row gets for a key that it omits. Such a key may be among those that are taken.</param>
internal sealed class GridReader(
    ParameterSchema schema, string owner, IReadOnlyList<Setting> taken, IReadOnlyList<Setting> fallbacks)
{
    private readonly Problems _problems = new();
    private readonly List<GridFactor> _factors = [];

    public Grid Read(Node? grid, DesignFile? design = null)
    {
        if (grid is ScalarNode)
        {
            throw NoGrid(grid);
        }

        if (grid is ListNode && design is not null)
        {
            throw new InputException(grid.Place, "'design' gives the rows, so 'grid' can only have factors to cross with them");
        }

        var listed = design?.Rows ?? grid as ListNode;
        var rows = listed is null ? null : ReadRows(listed, [.. design?.Columns ?? []]);
        foreach (var entry in (grid as MapNode)?.Entries ?? [])
        {
            if (_problems.Try(() => ReadFactor(entry), null) is { } factor)
            {
                _factors.Add(factor);
            }
        }

        _problems.ThrowIfAny();
        return new Grid(_factors, rows);
    }

    private static InputException NoGrid(Node grid)
    {
        var fault = grid.Expected("'grid'", "keys with values, such as { n: [10, 20] }, or a list of rows").Problems[0];
        var namesFile = Path.GetExtension((grid as ScalarNode)?.Text) is [_, var first, ..] && char.IsLetter(first);
        return new InputException(grid.Place, namesFile ? $"{fault.Message}; a file goes under 'design'" : fault.Message);
    }

    private static InputException SetTwice(Entry entry, Setting setting) =>
        new(entry.Place, $"'{entry.Key}' is a factor here but is also set at {setting.Node.Place}; remove one");

    private static void RefuseLookalikes(Parameter parameter, IEnumerable<Level> levels)
    {
        var alike = levels.GroupBy(level => level.Label ?? "null").FirstOrDefault(same => same.Count() > 1);
        if (alike?.Last(level => level.Setting is not null).Setting is { } setting)
        {
            throw new InputException(
                setting.Node.Place, $"factor '{parameter.Name}' has two levels that tables would both show as {alike.Key}");
        }
    }

    private static void RefuseTwoForms(Parameter parameter, IEnumerable<Level> levels)
    {
        var forms = levels.Select(level => level.Setting).OfType<Setting>().DistinctBy(setting => (setting.Text, setting.Form));
        if (forms.GroupBy(setting => setting.Text).FirstOrDefault(same => same.Count() > 1)?.Last() is { } second)
        {
            throw new InputException(
                second.Node.Place, $"factor '{parameter.Name}' has {second.Text} both as an integer and as a float; write one");
        }
    }

    private GridFactor ReadFactor(Entry entry)
    {
        var parameter = schema.Find(entry, owner, []);
        if (taken.FirstOrDefault(setting => setting.Parameter == parameter) is { } setting)
        {
            throw SetTwice(entry, setting);
        }

        if (_factors.Exists(factor => factor.Parameter == parameter))
        {
            throw new InputException(entry.Place, $"'{entry.Key}' is a factor here but is also a column of 'design'; remove one");
        }

        var named = NamedLevels(entry);
        if (entry.Value.IsNull || entry.Value.Items.Count == 0 || named is [])
        {
            throw new InputException(entry.Place, $"factor '{parameter.Name}' has no levels");
        }

        List<Level> levels = named is null
            ? [.. entry.Value.Items.Select(item => Level.Of(parameter.Read(item)))]
            : [.. named.Select(level => Level.Of(parameter.Read(level.Value)) with { Label = level.Key })];
        if (levels.GroupBy(level => level.Text).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            var place = repeated.ElementAt(1).Setting!.Node.Place;
            throw new InputException(place, $"factor '{parameter.Name}' has the level {repeated.Key ?? "null"} twice");
        }

        RefuseLookalikes(parameter, levels);
        parameter.Review(entry.Value.Items);
        return new GridFactor(parameter, levels, IsNamed: named is not null);
    }

    /// <summary>Null if the factor's levels have no names.</summary>
    private static IReadOnlyList<Entry>? NamedLevels(Entry entry)
    {
        if (entry.Value is not MapNode map)
        {
            return null;
        }

        if (map["tune"] is ScalarNode { Text: "grid" or "ego" })
        {
            throw new InputException(entry.Place, $"to tune '{entry.Key}', set it beside 'grid' and not in it");
        }

        return map.Entries;
    }

    /// <summary>Adds a factor for each key that any row has, and returns each row's levels of them.</summary>
    /// <param name="order">The order of the factors. Without it, they come as they first appear.</param>
    private List<int[]> ReadRows(ListNode list, List<string> order)
    {
        var rows = list.Values.Select(row => row.AsMap("a row of 'grid'")).ToList();
        var firstUses = rows.SelectMany(row => row.Entries).DistinctBy(entry => entry.Key);
        var keys = firstUses.OrderBy(entry => order.IndexOf(entry.Key)).ToList();
        if (keys.Count == 0)
        {
            throw new InputException(list.Place, "there is no row with a value, such as { n: 100, p: 10 }");
        }

        WarnOfDashedFactors(rows, keys);
        var levels = rows.ConvertAll(_ => new int[keys.Count]);
        foreach (var (column, key) in keys.Index())
        {
            foreach (var (row, level) in _problems.Try(() => ReadColumn(key, rows), []).Index())
            {
                levels[row][column] = level;
            }
        }

        _problems.ThrowIfAny();
        RefuseRepeats(rows, levels);
        return levels;
    }

    /// <summary>Adds a key's factor, and returns each row's level of it.</summary>
    private int[] ReadColumn(Entry key, List<MapNode> rows)
    {
        var parameter = schema.Find(key, owner, []);
        var values = rows.ConvertAll(row => row.Entries.FirstOrDefault(entry => entry.Key == key.Key)?.Value);
        var fallback = fallbacks.FirstOrDefault(setting => setting.Parameter == parameter);
        var isFallbackUsed = fallback is not null && values.Contains(null);
        if (taken.FirstOrDefault(setting => setting.Parameter == parameter) is { } setting && !isFallbackUsed)
        {
            throw SetTwice(key, setting);
        }

        var omitted = fallback is null ? Level.DefaultOf(parameter) : Level.Of(fallback);
        var byRow = values.ConvertAll(value => value is null ? omitted : Level.Of(parameter.Read(value)));
        var levels = byRow.DistinctBy(level => level.Text).ToList();
        RefuseLookalikes(parameter, levels);
        RefuseTwoForms(parameter, byRow);
        parameter.Review(values.OfType<Node>());
        _factors.Add(new GridFactor(parameter, levels));

        var indices = levels.Index().ToLookup(level => level.Item.Text, level => level.Index);
        return [.. byRow.Select(level => indices[level.Text].First())];
    }

    // Equal rows have equal keys, so a second one would be the same draws counted twice.
    private void RefuseRepeats(List<MapNode> rows, List<int[]> levels)
    {
        var first = new Dictionary<string, Place>();
        foreach (var (row, own) in rows.Zip(levels))
        {
            var combination = string.Join(',', own);
            if (!first.TryAdd(combination, row.Place))
            {
                _problems.Add(row.Place, $"this row has the same values as the one at {first[combination]}; remove one");
            }
        }
    }

    private void WarnOfDashedFactors(List<MapNode> rows, List<Entry> keys)
    {
        var eachHasItsOwnKey = keys.Count == rows.Count && rows.TrueForAll(row => row.Entries.Count == 1);
        if (eachHasItsOwnKey && keys.Find(key => key.Value is ListNode) is { } listed)
        {
            schema.Warn(new Problem(
                listed.Place,
                $"this is a row, so the list under {Wording.Quote(listed.Key)} is one value; to cross factors, drop the dashes"));
        }
    }
}
