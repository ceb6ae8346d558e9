using SimGrid.Core;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Results;

/// <summary>Reads one value that a script returns as an estimate or as a truth.</summary>
/// <param name="hasHoldout">The target <c>prediction</c> is then of the held-out rows.</param>
internal sealed class TargetReader(bool hasHoldout)
{
    private const string Partition = "partition";

    /// <summary>Null if the held-out rows are only numbered.</summary>
    public IReadOnlyList<string>? HeldLabels { get; init; }

    /// <summary>The truths that the targets will be scored against.</summary>
    public IReadOnlyList<Target> Truths { get; init; } = [];

    /// <summary>Whether it is what one of R's tests returns.</summary>
    public static bool IsTest(ScriptValue value) =>
        value.IsList && value["data.name"] is not null && value["p.value"] is not null;

    public static void RequireNames(ScriptValue value, string what, string example)
    {
        if (value.Kind == ValueKind.Opaque)
        {
            throw CannotTake(value);
        }

        if (value.Names is not { } names || names.Contains(""))
        {
            throw new FitException($"{what} must give values that each have a name, as a dict or as {example}");
        }
    }

    /// <summary>It may hold anything for methods to read, and only what could score a target is taken.</summary>
    public List<Target> Truth(ScriptValue truth)
    {
        var targets = new List<Target>();
        if (truth.Count == 0)
        {
            return targets;
        }

        RequireNames(truth, "'truth'", "list(slope = 2)");
        foreach (var (name, value) in truth.Entries().Where(entry => entry.Value.Kind != ValueKind.Null))
        {
            try
            {
                targets.Add(Read(name, value));
            }
            catch (FitException)
            {
                // It is of use only to a method that declares 'truth'.
            }
        }

        return targets;
    }

    public Target Read(string name, ScriptValue value)
    {
        if (value.IsList && value[Partition] is { } clusters)
        {
            return Clusters(name, Flat(name, clusters));
        }

        if (HasParts(value))
        {
            return WithParts(name, value);
        }

        var flat = Flat(name, value);
        if (!flat.IsText)
        {
            return Numbers(name, flat);
        }

        if (flat.Count > 1)
        {
            return Clusters(name, flat);
        }

        var isMissing = flat.Count == 0 || double.IsNaN(flat.Numbers[0]);
        return isMissing ? Target.Scalar(name, double.NaN) : Target.Category(name, flat.Texts()[0]);
    }

    public static bool HasParts(ScriptValue value) => value.Names?.Any(PartNames.IsTelling) == true || IsTest(value);

    private static FitException CannotTake(ScriptValue opaque) =>
        new($"SimGrid cannot take a value of type {opaque.Levels[0]}; return numbers or text, or return it as 'saved'");

    private static Target Clusters(string name, ScriptValue labels)
    {
        if (labels.Numbers.Any(double.IsNaN))
        {
            throw new FitException($"target '{name}' has a missing cluster");
        }

        var codes = Column.OfTexts(name, labels.Texts()).Values;
        return Target.Partition(name, Elements(name, labels), [.. codes.Select(code => (int)code)]);
    }

    private static IReadOnlyList<string> Elements(string name, ScriptValue vector)
    {
        if (vector.Names is not { } names)
        {
            return new NumberedLabels(vector.Count);
        }

        var areDistinct = names.Distinct().Count() == names.Count && !names.Contains("");
        return areDistinct
            ? names
            : throw new FitException($"the elements of '{name}' must each have a name of their own, or none");
    }

    // A list of single values is as good as a vector.
    private static ScriptValue Flat(string name, ScriptValue value)
    {
        if (Arrays.AsVector(value) is { } cells)
        {
            return cells;
        }

        if (value.Kind <= ValueKind.Factor)
        {
            return value;
        }

        if (value.Kind == ValueKind.Null)
        {
            return ScriptValue.Of(double.NaN);
        }

        if (!value.IsList)
        {
            throw CannotTake(value.Kind == ValueKind.Opaque ? value : ScriptValue.Opaque("bytes"));
        }

        var given = value.Items.Where(item => item.Kind != ValueKind.Null).ToList();
        if (given.Find(item => item.Kind == ValueKind.Opaque) is { } opaque)
        {
            throw CannotTake(opaque);
        }

        if (given.Exists(item => item.IsList || item.Count != 1 || item.IsText != given[0].IsText))
        {
            throw new FitException(
                $"target '{name}' must be a number, a vector, or the parts {string.Join(", ", PartNames.Own)}; "
                + "any other object can be returned as 'saved'");
        }

        if (given is [{ IsText: true }, ..])
        {
            return given.Count == value.Count
                ? ScriptValue.OfTexts(value.Texts()) with { Names = value.Names }
                : throw new FitException($"target '{name}' has a missing cluster");
        }

        var kind = given.TrueForAll(item => item.Kind == ValueKind.Flag) ? ValueKind.Flag : ValueKind.Real;
        double[] numbers = [.. value.Items.Select(item => item.Numbers.FirstOrDefault(double.NaN))];
        return new ScriptValue(kind, numbers) { Names = value.Names };
    }

    private static double[]? PartOf(string name, string part, ScriptValue? given, ScriptValue estimate)
    {
        if (given is null)
        {
            return null;
        }

        var numbers = Flat(name, given);
        if (numbers.IsText)
        {
            throw new FitException($"the {part} of '{name}' must be numbers, not text");
        }

        if (numbers is { Count: > 1, Names: { } names } && estimate.Names is { } own && !names.SequenceEqual(own)
            && names.Order().SequenceEqual(own.Order()))
        {
            var byName = names.Zip(numbers.Numbers).ToLookup(each => each.First, each => each.Second);
            return [.. own.Select(element => byName[element].First())];
        }

        // One NA or Inf stands for all elements.
        var isForAll = numbers.Count == 1 && estimate.Count > 1 && !double.IsFinite(numbers.Numbers[0]);
        return isForAll ? [.. Enumerable.Repeat(numbers.Numbers[0], estimate.Count)] : numbers.Numbers;
    }

    // In R one number often keeps a name from where it came, and predictions keep the names of rows.
    private Target Numbers(string name, ScriptValue values)
    {
        if (name == Target.Prediction && hasHoldout)
        {
            return Target.Vector(name, HeldLabels ?? new NumberedLabels(values.Count), values.Numbers);
        }

        if (values.Count == 1 && !IsElementOfTruth(name, values))
        {
            return Target.Scalar(name, values.Numbers[0]);
        }

        return values.Kind == ValueKind.Flag
            ? Target.PartialSelection(name, Elements(name, values), values.Numbers)
            : Target.Vector(name, Elements(name, values), values.Numbers);
    }

    // As when a method has selected one covariate of several.
    private bool IsElementOfTruth(string name, ScriptValue value) =>
        value.Names is [var element] && Truths.Any(truth => truth.Name == name && truth.Elements?.Contains(element) == true);

    public Target WithParts(string name, ScriptValue value)
    {
        var parts = new GivenParts(name, value);
        var estimate = parts.Estimate is { } given ? Flat(name, given) : null;
        if (estimate?.IsText == true)
        {
            throw new FitException($"the estimate of '{name}' must be numbers, not text");
        }

        if (estimate is null || estimate is { Kind: ValueKind.Flag, Numbers: [double.NaN] })
        {
            estimate = MissingLike(new[] { parts.PValue, parts.Se, parts.Lower, parts.Upper }
                .Select(part => Flat(name, part ?? ScriptValue.Null)).MaxBy(part => part.Count)!);
        }

        return Numbers(name, estimate) with
        {
            Se = PartOf(name, "se", parts.Se, estimate),
            Lower = PartOf(name, "lower", parts.Lower, estimate),
            Upper = PartOf(name, "upper", parts.Upper, estimate),
            PValue = PartOf(name, "p_value", parts.PValue, estimate),
        };

        static ScriptValue MissingLike(ScriptValue other) =>
            new(ValueKind.Real, Array.ConvertAll(other.Numbers, _ => double.NaN)) { Names = other.Names };
    }
}
