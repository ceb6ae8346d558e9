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

        var known = grid.Columns[factor].Levels.Select(level => level ?? "null").ToList();
        var levels = new HashSet<int>();
        foreach (var item in entry.Value.Items)
        {
            var text = grid.Factors[factor].Parameter.Read(item).Text ?? "null";
            if (known.Contains(text))
            {
                levels.Add(known.IndexOf(text));
            }
            else if (!overridden)
            {
                throw new InputException(item.Place, Wording.Unknown($"level of '{entry.Key}':", text, known));
            }
        }

        return new Condition(factor, levels);
    }

    /// <summary>A factor must have one of these levels.</summary>
    private sealed record Condition(int Factor, HashSet<int> Levels);
}
