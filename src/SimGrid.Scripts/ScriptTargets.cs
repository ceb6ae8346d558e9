using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>Reads what a script returns as estimates or as the truth.</summary>
internal static class ScriptTargets
{
    private const string Estimate = "estimate", Partition = "partition";

    private static readonly string[] Parts = [Estimate, "se", "lower", "upper"];

    public static FitResult Result(ScriptValue value, DataSet data)
    {
        var entries = Named(value, "fit", "list(slope = list(estimate = b, se = s))")
            .ToLookup(entry => entry.Name == FitResult.FiguresTarget);
        return new FitResult([.. entries[false].Select(entry => Read(entry.Name, entry.Value, data))])
        {
            Figures =
                [.. entries[true].SelectMany(entry => Named(entry.Value, "the target 'fit'", "list(aic = 12)")).Select(Figure)],
        };
    }

    public static IEnumerable<Target> Truth(ScriptValue value, DataSet data) =>
        Named(value, "'truth'", "list(slope = 2)").Select(entry => Read(entry.Name, entry.Value, data));

    private static IEnumerable<(string Name, ScriptValue Value)> Named(ScriptValue value, string what, string example) =>
        value.Names is { } names && !names.Contains("")
            ? value.Entries().Where(entry => entry.Value.Kind != ValueKind.Null)
            : throw new FitException($"{what} must give values that each have a name, as a dict or as {example}");

    private static Metric Figure((string Name, ScriptValue Value) entry) =>
        entry.Value is { Kind: <= ValueKind.Flag, Numbers: [var number] }
        ? new Metric(entry.Name, double.IsNaN(number) ? null : number)
        : throw new FitException($"the figure '{entry.Name}' must be one number");

    private static Target Read(string name, ScriptValue value, DataSet data)
    {
        if (value.IsList && value[Partition] is { } clusters)
        {
            return Clusters(name, Flat(name, clusters));
        }

        var hasParts = value.Names?.Any(Parts.Contains) == true;
        if (hasParts && (value.Names!.Except(Parts).FirstOrDefault() ?? (value[Estimate] is null ? "" : null)) is { } stray)
        {
            throw new FitException(
                $"target '{name}' " + (stray == "" ? "has no 'estimate'" : $"has an {Wording.Unknown("part", stray, Parts)}"));
        }

        var estimate = Flat(name, hasParts ? value[Estimate]! : value);
        if (estimate.IsText)
        {
            return estimate.Count > 1 && !hasParts ? Clusters(name, estimate)
                : throw new FitException($"target '{name}' must be numbers, not text");
        }

        // In R one number often keeps a name from where it came, and predictions keep the names of rows.
        var target = name == Target.Prediction && data.Holdout is { } held ? Target.Vector(name, held.Labels, estimate.Numbers)
            : estimate.Count == 1 ? Target.Scalar(name, estimate.Numbers[0])
            : estimate.Kind == ValueKind.Flag && !estimate.Numbers.Any(double.IsNaN)
                ? Target.Selection(name, Elements(name, estimate), estimate.Numbers.Select(flag => flag == 1))
            : Target.Vector(name, Elements(name, estimate), estimate.Numbers);
        return hasParts ? target with { Se = Part("se"), Lower = Part("lower"), Upper = Part("upper") } : target;

        double[]? Part(string part) => value[part] is not { } given ? null : Flat(name, given) switch
        {
            { IsText: true } => throw new FitException($"the {part} of '{name}' must be numbers, not text"),
            { Count: > 1, Names: { } names } when estimate.Names is { } own && !names.SequenceEqual(own)
                && names.Order().SequenceEqual(own.Order()) =>
                throw new FitException($"the {part} of '{name}' has the names of its estimate in another order"),
            var numbers => numbers.Numbers,
        };
    }

    private static Target Clusters(string name, ScriptValue labels) => labels.Numbers.Any(double.IsNaN)
        ? throw new FitException($"target '{name}' has a missing cluster")
        : Target.Partition(
            name, Elements(name, labels), [.. Column.OfTexts(name, labels.Texts()).Values.Select(code => (int)code)]);

    private static IReadOnlyList<string> Elements(string name, ScriptValue vector) =>
        vector.Names is not { } names ? new NumberedLabels(vector.Count)
        : names.Distinct().Count() == names.Count && !names.Contains("") ? names
        : throw new FitException($"the elements of '{name}' must each have a name of their own, or none");

    // A list of single values is as good as a vector.
    private static ScriptValue Flat(string name, ScriptValue value) => !value.IsList ? value
        : value.Items.Any(item => item.IsList || item.Count != 1 || item.IsText != value.Items[0].IsText)
            ? throw new FitException($"target '{name}' must be a number, a vector, or the parts {string.Join(", ", Parts)}")
        : value.Items is [{ IsText: true }, ..]
        ? ScriptValue.Vector([.. value.Texts().Select(ScriptValue.Of)]) with { Names = value.Names }
        : new ScriptValue(value.Items.All(item => item.Kind == ValueKind.Flag) ? ValueKind.Flag : ValueKind.Real,
            [.. value.Items.Select(item => item.Numbers[0])])
        {
            Names = value.Names,
        };
}
