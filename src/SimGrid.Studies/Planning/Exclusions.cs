using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;

namespace SimGrid.Studies.Planning;

/// <summary>
/// The rules under <c>exclude</c>. A rule drops the scenarios that have one of its levels of every factor it names.
/// </summary>
internal sealed class Exclusions
{
    private readonly List<(int Factor, HashSet<int> Levels)[]> _rules = [];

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

    private static (int, HashSet<int>)[] Read(Node rule, Grid grid, bool overridden)
    {
        if (rule is not MapNode { Entries.Count: > 0 } map)
        {
            throw rule.Expected("a rule under 'exclude'", "factors with levels, such as { n: 10 }");
        }

        var names = grid.Columns.Select(factor => factor.Name).ToList();
        return [.. map.Entries.Select(entry =>
        {
            var index = names.IndexOf(entry.Key);
            if (index < 0)
            {
                throw new InputException(entry.Place, Wording.Unknown("factor", entry.Key, names));
            }

            var known = grid.Columns[index].Levels.Select(level => level ?? "null").ToList();
            var levels = entry.Value.Items.Select(item =>
            {
                var text = grid.Factors[index].Parameter.Read(item).Text ?? "null";
                return known.IndexOf(text) is var level && (level >= 0 || overridden)
                    ? level
                    : throw new InputException(item.Place, Wording.Unknown($"level of '{entry.Key}':", text, known));
            });
            return (index, levels.ToHashSet());
        })];
    }
}
