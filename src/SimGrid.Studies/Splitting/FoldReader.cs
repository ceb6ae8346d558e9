using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Calling;
using SimGrid.Studies.Parameters;

namespace SimGrid.Studies.Splitting;

/// <summary>Reads <see cref="FoldParameters"/>, and refuses keys that contradict each other.</summary>
internal static class FoldReader
{
    public const string OuterKey = "outer";

    /// <summary>What a layout describes them under.</summary>
    public const string OuterFolds = "the outer folds";

    public static readonly string[] Keys = ["folds", "repeats", "group", "stratify", "order", "blocks"];

    private const int UsualFolds = 10;

    /// <param name="usualRepeats">For folds that are drawn at random.</param>
    /// <param name="readFunction">Reads <c>{ function: NAME }</c>.</param>
    /// <param name="outer">Rows that it keeps together or in order are kept so here too, unless another way is given.</param>
    public static FoldRule Read(
        FoldParameters options, IReadOnlyList<Setting> settings, int usualRepeats, Func<MapNode, UserFunction> readFunction,
        FoldRule? outer = null)
    {
        var rule = new FoldRule
        {
            Group = options.Group,
            Stratify = options.Stratify,
            Order = options.Order,
            Blocks = options.Blocks,
        };
        rule = options.Folds switch
        {
            null => rule with { Count = UsualFolds },
            MapNode map => rule with { Function = readFunction(map) },
            ScalarNode { Text: { } name } when !Scalars.TryNumber(name, out _) => rule with { Column = name },
            var count => rule with { Count = (int)count.AsWhole("'folds'", 2, Limits.Folds) },
        };
        if (rule.Function is not null)
        {
            Refuse(settings, ["stratify", "order", "blocks"], "a function that draws the folds");
        }
        else if (rule.Column is not null)
        {
            Refuse(settings, ["group", "stratify", "order", "blocks", "repeats"], "a column of folds");
        }
        else if (rule.Order is not null)
        {
            Refuse(settings, ["group", "stratify", "blocks", "repeats"], "'order', whose folds follow from the times alone");
        }
        else if (rule.Blocks)
        {
            Refuse(settings, ["group", "stratify"], "'blocks'");
        }
        else if (outer is not null && !settings.Any(setting => setting.Parameter.Name is "group" or "blocks"))
        {
            rule = rule with { Group = outer.Group, Order = outer.Order, Blocks = outer.Blocks };
        }

        var isRandom = rule is { Count: not null, Order: null };
        return rule with { Repeats = rule.Order is null ? options.Repeats ?? (isRandom ? usualRepeats : 1) : 1 };
    }

    /// <summary>The folds of a nested cross-validation; null if the study has none.</summary>
    public static FoldRule? ReadOuter(Node? node)
    {
        if (node is null)
        {
            return null;
        }

        var schema = new ParameterSchema(typeof(FoldParameters));
        var entries = node is MapNode map ? map.Entries : [new Entry("folds", node.Place, node)];
        List<Setting> settings = [.. entries.Select(entry => schema.Find(entry, $"'{OuterKey}'", []).Read(entry.Value))];
        var options = (FoldParameters)schema.Create(settings);
        var rule = Read(options, settings, usualRepeats: 1, function => throw NoCount(function));
        return rule.Count is null ? throw NoCount(options.Folds!) : rule;

        static InputException NoCount(Node folds) =>
            new(folds.Place, $"the 'folds' of '{OuterKey}' must be a number. To keep a column's values together, give 'group'");
    }

    // One repeat and no blocks are what there would be anyway.
    private static void Refuse(IEnumerable<Setting> settings, string[] keys, string other)
    {
        var given = settings.Where(setting => setting.Value is not (null or false or 1));
        if (given.FirstOrDefault(setting => keys.Contains(setting.Parameter.Name)) is { } stray)
        {
            throw new InputException(stray.Node.Place, $"'{stray.Parameter.Name}' does not go with {other}");
        }
    }
}
