using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Calling;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Scores;
using SimGrid.Studies.Searches;
using SimGrid.Studies.Splitting;

namespace SimGrid.Studies.Tuning;

/// <summary>The parameter whose values all go to one call of a fold.</summary>
/// <param name="Whole">All its values as one setting.</param>
/// <param name="First">A path of its first value alone.</param>
internal sealed record TuningPath(int Dimension, Setting Whole, Setting First);

/// <summary>How a method chooses some of its parameters afresh for each data set.</summary>
/// <param name="Folds">Unused where a figure scores the candidates.</param>
/// <param name="With">Settings that hold only in the tuning fits.</param>
internal sealed record TuningPlan(
    Search Search, Criterion Criterion, FoldRule Folds, ChoiceRule Rule, IReadOnlyList<Setting> With, Place Place)
{
    /// <summary>Raise it when a tuning would choose differently from the same scores.</summary>
    private const int Version = 1;

    // For estimates, where only the data will tell.
    private const int LikelyFolds = 10;

    public TuningPath? Path { get; init; }

    /// <summary>The keys that were given and have a meaning only for cross-validation.</summary>
    public IReadOnlyList<Setting> KeysOfFolds { get; init; } = [];

    public IReadOnlyList<Dimension> Dimensions => Search.Dimensions;

    public bool IsCrossValidated => !Criterion.IsFigure;

    public int Repeats => IsCrossValidated ? Folds.Repeats : 1;

    /// <summary>Null where only the data will tell.</summary>
    public int? FoldCount => IsCrossValidated ? Folds.Count : 1;

    /// <summary>The values on its path; null if it has none.</summary>
    public double[]? PathValues => Path is null ? null : Dimensions[Path.Dimension].Known;

    public IEnumerable<UserFunction> Functions => new[] { Criterion.Function, Folds.Function }.OfType<UserFunction>();

    /// <summary>The most calls that it takes with so many folds.</summary>
    public double MostFits(int? folds = null) =>
        Search.MostCandidates / (PathValues?.Length ?? 1) * (folds ?? FoldCount ?? LikelyFolds) * Repeats;

    public IEnumerable<Setting> Settings(double[] values) => Dimensions.Zip(values, (each, value) => each.SettingOf(value));

    /// <summary>The candidate that stands for all those which one call of a fold scores together with this one.</summary>
    public double[] CallOf(double[] values) =>
        Path is null ? values : [.. values.Select((value, at) => at == Path.Dimension ? PathValues![0] : value)];

    /// <summary>Null if it has no path.</summary>
    public int? PlaceOnPath(double[] values) => Path is null ? null : Array.IndexOf(PathValues!, values[Path.Dimension]);

    /// <summary>All that may have a form, of its candidates and of its tuning fits.</summary>
    public IEnumerable<Setting> AllSettings() =>
        Dimensions.SelectMany(each => each is ListedValues listed ? listed.Settings : each.Known.Select(each.SettingOf))
            .Concat(With);

    /// <summary>Reports each chosen number among a fit's figures, and any other value as a category beside them.</summary>
    public FitResult WithChoice(FitResult result, double[] values)
    {
        var chosen = Dimensions.Zip(values).ToLookup(each => each.First.IsCategory);
        var numbers = chosen[false].Select(each => new Metric(each.First.Parameter.Name, each.Second));
        var categories = chosen[true].Select(
            each => Target.Category(Criterion.FigurePrefix + each.First.Parameter.Name, each.First.Spell(each.Second)));
        var hasNamesake = IsCrossValidated && Criterion.IsBare && result.Figures.Any(each => each.Name == Criterion.Name);
        return result with
        {
            Targets = chosen.Contains(true) ? [.. result.Targets, .. categories] : result.Targets,
            Figures = [.. numbers.UnionBy(result.Figures, figure => figure.Name)],
            Warnings = hasNamesake ? [.. result.Warnings, Namesake] : result.Warnings,
        };
    }

    /// <summary>All that decides the choice, in canonical form. It enters the method's key.</summary>
    public IEnumerable<KeyValuePair<string, string>> Describe()
    {
        var isFigure = Criterion is { Score: null, Function: null };
        var simpler = Rule.Simpler.Select(each => $"{Dimensions[each.Dimension].Parameter.Name} {each.Way}".ToLowerInvariant());
        List<(string Name, string? Text)> parts =
        [
            ("version", $"{Version}"),
            ("score", isFigure ? Criterion.Name : $"cv of {Folds.Repeats} x {Folds.Count} folds"),
            ("scored by", Criterion.Details),
            ("own figure", Criterion.MayBeFigureOf is null ? null : "unless it takes holdout"),
            ("along a path of", Path?.Whole.Parameter.Name),
            ("by rule", Rule.IsOneSe ? ChoiceRule.OneSe : null),
            ("simpler is", Rule.Simpler.Count > 0 ? string.Join(", ", simpler) : null),
            .. Folds.Describe().Select(part => ($"by {part.Name}", part.Text)),
            .. With.Select(setting => ($"with {setting.Parameter.Name}", setting.Text ?? "null")),
            .. Dimensions.Select(each => (each.Parameter.Name, Search.Describe(each))),
        ];
        return parts.Where(part => part.Text is not null).Select(part => KeyValuePair.Create($"tuning {part.Name}", part.Text!));
    }

    public string InWords()
    {
        var names = Wording.List(Dimensions.Select(each => each.Parameter.Name));
        var best = $"the {(Criterion.HigherIsBetter ? "highest" : "lowest")}";
        var rule = Rule.IsOneSe ? $"the simplest within one SE of {best}" : best;
        var score = Criterion.Function is null ? Criterion.Name : "value of its function";
        return IsCrossValidated
            ? $"{names} by {Search.InWords()}, for {rule} cross-validated {score} over {Folds.InWords()}"
            : $"{names} by {Search.InWords()}, for {rule} value of its own figure {score}";
    }

    /// <summary>What cannot be told before its scripts are loaded.</summary>
    /// <exception cref="InputException">Its keys contradict its score, or it is too large.</exception>
    public void Check()
    {
        if (!IsCrossValidated && KeysOfFolds is [var stray, ..])
        {
            throw new InputException(
                stray.Node.Place,
                $"'{stray.Parameter.Name}' goes only with a cross-validated score, and {Criterion.Name} is taken for a figure "
                + $"that the method reports. {FoldScore.Offer}");
        }

        if (Excess(folds: FoldCount ?? 1) is { } excess)
        {
            throw new InputException(Place, excess);
        }
    }

    /// <summary>Null if it is within the limit with so many folds.</summary>
    public string? Excess(int folds) => Search.MostCandidates * folds * Repeats is var fits and > Limits.TuningFits
        ? $"this takes {Wording.Number(fits)} tuning fits for each fit; the limit is {Wording.Number(Limits.TuningFits)}"
        : null;

    private string Namesake =>
        $"tuning went by the cross-validated {Criterion.Name}, and not by the method's own figure of that name. To say which is "
        + $"meant, write {Criterion.CrossValidatedPrefix}{Criterion.Name} or {Criterion.FigurePrefix}{Criterion.Name} as 'score'";
}
