using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;

namespace SimGrid.Studies.Planning;

/// <summary>
/// The rules under <c>exclude</c>. A rule drops the scenarios that have one of its levels of every factor it names.
/// </summary>
internal sealed class Exclusions
{
    private readonly List<Condition[]> _rules = [];

    /// <param name="overridden">A profile or <c>--set</c> may have taken away what a rule names, which is then no typo.</param>
    public Exclusions(Node? node, Grid grid, bool overridden, Problems problems)
    {
        if (node?.Items.Count > Limits.Exclusions)
        {
            problems.Add(node.Place, $"'exclude' has more than the limit of {Wording.Number(Limits.Exclusions)} rules");
            return;
        }

        foreach (var rule in node?.Items ?? [])
        {
            if (problems.Try(() => Read(rule, grid, overridden), null) is { } conditions)
            {
                _rules.Add(conditions);
            }
        }
    }

    private Exclusions()
    {
    }

    public static Exclusions None { get; } = new();

    public bool Drops(int[] levels) =>
        _rules.Exists(rule => Array.TrueForAll(rule, condition => condition.Levels.Contains(levels[condition.Factor])));

    private static Condition[] Read(Node rule, Grid grid, bool overridden)
    {
        if (rule is not MapNode { Entries.Count: > 0 } map)
        {
            throw rule.Expected("a rule under 'exclude'", "factors with levels, such as { n: 10 }");
        }

        return [.. map.Entries.Select(entry => Read(entry, grid, overridden))];
    }

    private static Condition Read(Entry entry, Grid grid, bool overridden)
    {
        var names = grid.Columns.Select(factor => factor.Name).ToList();
        var factor = names.IndexOf(entry.Key);
        if (factor < 0)
        {
            throw new InputException(entry.Place, Wording.Unknown("factor", entry.Key, names));
        }

        var levels = new HashSet<int>();
        foreach (var item in entry.Value.Items)
        {
            if (LevelOf(item, grid.Factors[factor], overridden) is { } level)
            {
                levels.Add(level);
            }
        }

        return new Condition(factor, levels);
    }

    /// <summary>A named level is known by its name, and any other by its value or its label. Null if it was overridden.</summary>
    private static int? LevelOf(Node item, GridFactor factor, bool overridden)
    {
        var labels = factor.Levels.Select(level => level.Label ?? "null").ToList();
        var texts = factor.IsNamed ? labels : [.. factor.Levels.Select(level => level.Text ?? "null")];
        var text = factor.IsNamed ? item.AsText("a named level") : factor.Parameter.Read(item).Text ?? "null";
        if (texts.Contains(text))
        {
            return texts.IndexOf(text);
        }

        if (item is ScalarNode { Text: { } written } && labels.Contains(written))
        {
            return labels.IndexOf(written);
        }

        if (overridden)
        {
            return null;
        }

        throw new InputException(item.Place, Wording.Unknown($"level of '{factor.Parameter.Name}':", text, labels));
    }

    /// <summary>A factor must have one of these levels.</summary>
    private sealed record Condition(int Factor, HashSet<int> Levels);
}
