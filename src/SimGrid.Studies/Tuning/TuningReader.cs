using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Tuning;

/// <summary>Reads the parameters of a method that are written as <c>{ tune: ... }</c>.</summary>
internal sealed class TuningReader(IModel model, ParameterSchema schema)
{
    private const string With = "with";
    private const int DefaultGrowths = 4;
    private const int EgoRepeats = 5;

    private static readonly ParameterSchema Options = new(typeof(TuneParameters));
    private static readonly string[] EgoKeys = ["lower", "upper", "max_upper", "rise", "tolerance", "max_evaluations"];
    private static readonly string[] FoldKeys = ["folds", "repeats"];

    public static bool IsTuned(Entry entry) =>
        entry.Value is MapNode map && map.Entries.Any(option => option.Key is "tune" or "values");

    public TuningPlan Read(IEnumerable<Entry> entries)
    {
        var tuned = entries.Select(ReadOne).OrderBy(each => each.Parameter.Name, StringComparer.Ordinal).ToList();
        var first = tuned[0];
        var isEgo = tuned.Exists(each => each.Options.Tune == TuneKind.Ego);
        if (isEgo && tuned.Count > 1)
        {
            throw new InputException(
                tuned[1].Map.Place, "ego tunes one parameter alone; to tune several together, use grid for each");
        }

        // Crossed grids share one evaluation, so its options may be given on any of them.
        var shared = Agreed(tuned.SelectMany(each => each.Settings).Where(setting => setting.Parameter.Name != "values"));
        var options = (TuneParameters)Options.Create(shared);
        var figure = ReadScore(options.Score, shared, first.Map.Place);
        var with = ReadWith(tuned);

        var isCrossValidated = figure is null;
        var folds = isCrossValidated ? options.Folds : 1;
        var usualRepeats = isEgo ? EgoRepeats : 1;
        var repeats = isCrossValidated ? options.Repeats ?? usualRepeats : 1;
        var count = isEgo ? options.MaxEvaluations : tuned.Aggregate(1.0, (size, each) => size * each.Options.Values.Count);
        RequireWithinLimit(count * folds * repeats, first.Map.Place);

        var ego = isEgo ? ReadEgo(first) : null;
        var candidates = ego is null ? Crossed(tuned) : [[ego.Lower], [ego.Uppers[0]]];
        return new TuningPlan(
            [.. tuned.Select(each => each.Parameter)], candidates, ego, figure, folds, repeats, with, first.Map.Place)
        {
            Floats = [.. tuned.Where(each => model is ScriptModel && (isEgo || HasFloats(each))).Select(each => each.Parameter)],
        };
    }

    private static bool HasFloats(Tuned tuned) =>
        !tuned.Options.Values.All(double.IsInteger)
        || tuned.Map["values"]!.Items.Any(value => tuned.Parameter.Read(value).Form is not null);

    private static void RequireWithinLimit(double fits, Place place)
    {
        if (fits > Limits.TuningFits)
        {
            throw new InputException(
                place,
                $"this takes {Wording.Number(fits)} tuning fits for each fit; the limit is {Wording.Number(Limits.TuningFits)}");
        }
    }

    private static List<double[]> Crossed(List<Tuned> tuned)
    {
        List<double[]> candidates = [[]];
        foreach (var values in tuned.Select(each => each.Options.Values.Order()))
        {
            candidates = [.. candidates.SelectMany(head => values.Select(value => (double[])[.. head, value]))];
        }

        return candidates;
    }

    // One setting for each parameter.
    private static List<Setting> Agreed(IEnumerable<Setting> settings)
    {
        var agreed = new List<Setting>();
        foreach (var same in settings.GroupBy(setting => setting.Parameter))
        {
            var first = same.First();
            if (same.FirstOrDefault(each => each.Text != first.Text) is { } other)
            {
                throw new InputException(
                    other.Node.Place, $"crossed grids must agree, but '{same.Key.Name}' is {first.Text} at {first.Node.Place}");
            }

            agreed.Add(first);
        }

        return agreed;
    }

    private static void Refuse(IEnumerable<Setting> settings, string[] keys, string reason)
    {
        if (settings.FirstOrDefault(setting => keys.Contains(setting.Parameter.Name)) is { } stray)
        {
            throw new InputException(stray.Node.Place, $"'{stray.Parameter.Name}' {reason}");
        }
    }

    private static EgoSettings ReadEgo(Tuned tuned)
    {
        var (parameter, map, settings, options) = tuned;
        var lower = options.Lower ?? Math.Max(0, parameter.Least);
        (string Key, double Value)[] ends =
            [("lower", lower), ("upper", options.Upper), ("max_upper", options.MaxUpper ?? options.Upper)];
        foreach (var (key, value) in ends)
        {
            if (!parameter.Allows(value))
            {
                throw new InputException(
                    settings.PlaceOf(key, map.Place),
                    $"ego would try {parameter.Name} = {Scalars.Canonical(value)}, but it takes a {parameter.Accepts}; "
                    + $"set '{key}' within that");
            }
        }

        if (lower >= options.Upper || options.MaxUpper < options.Upper)
        {
            throw new InputException(settings.PlaceOf("upper", map.Place), "ego needs lower < upper <= max_upper");
        }

        var growths = options.MaxUpper is null ? DefaultGrowths : options.MaxEvaluations;
        var cap = options.MaxUpper ?? double.MaxValue;
        var grown = Enumerable.Range(1, growths)
            .Select(step => Math.Min(lower + ((options.Upper - lower) * Math.Pow(10, step)), cap));
        return new EgoSettings(
            parameter.Name,
            parameter.FactorType == FactorType.Whole,
            lower,
            [.. grown.TakeWhile(parameter.Allows).Prepend(options.Upper).Distinct()],
            options.Rise,
            options.Tolerance,
            options.MaxEvaluations);
    }

    private List<Setting> ReadWith(List<Tuned> tuned)
    {
        var entries = tuned.SelectMany(each => each.Map[With]?.AsMap($"'{With}'").Entries ?? []);
        var with = Agreed(entries.Select(entry => schema.Find(entry, model.Name, []).Read(entry.Value)));
        if (with.Find(setting => tuned.Exists(each => each.Parameter == setting.Parameter)) is { } clash)
        {
            throw new InputException(clash.Node.Place, $"'{clash.Parameter.Name}' is being tuned, so '{With}' cannot set it");
        }

        return with;
    }

    private Tuned ReadOne(Entry entry)
    {
        var parameter = schema.Find(entry, model.Name, []);
        var map = (MapNode)entry.Value;
        if (parameter.FactorType is not (FactorType.Whole or FactorType.Real))
        {
            throw new InputException(
                entry.Place, $"only a number can be tuned; to compare values of '{parameter.Name}', list them under 'grid'");
        }

        List<Setting> settings =
            [.. map.Without(With).Entries.Select(option => Options.Find(option, "tuning", [With]).Read(option.Value))];
        var values = (TuneParameters)Options.Create(settings);
        if (values.Tune is null)
        {
            throw new InputException(entry.Place, $"to tune '{parameter.Name}', add 'tune: grid' or 'tune: ego'");
        }

        Refuse(settings, values.Tune == TuneKind.Ego ? ["values"] : EgoKeys,
            $"does not go with 'tune: {values.Tune.ToString()!.ToLowerInvariant()}'");
        if (values.Tune == TuneKind.Grid && (values.Values.Count == 0 || values.Values.Distinct().Count() < values.Values.Count))
        {
            throw new InputException(settings.PlaceOf("values", entry.Place), "'tune: grid' needs 'values', each listed once");
        }

        foreach (var value in map["values"]?.Items ?? [])
        {
            _ = parameter.Read(value);
        }

        return new Tuned(parameter, map, settings, values);
    }

    // Null stands for cross-validation.
    private FigureDescription? ReadScore(string score, List<Setting> settings, Place place)
    {
        var figures = model.Figures.Select(figure => figure.Name).ToList();
        if (score == TuneParameters.CrossValidation)
        {
            if (model.Targets.Any(target => target.Name == Target.Prediction))
            {
                return null;
            }

            var advice = figures.Count > 0 ? $"; set 'score' to one of {Wording.List(figures)}" : "";
            throw new InputException(place, $"model {model.Name} makes no predictions to cross-validate{advice}");
        }

        Refuse(settings, FoldKeys, "goes only with 'score: cv'");
        var declared =
            model is ScriptModel ? [new FigureDescription(score, "Whatever the script reports.")] : model.Figures;
        return declared.FirstOrDefault(figure => figure.Name == score) ?? throw new InputException(
            settings.PlaceOf("score", place), Wording.Unknown("score", score, [TuneParameters.CrossValidation, .. figures]));
    }

    private sealed record Tuned(Parameter Parameter, MapNode Map, List<Setting> Settings, TuneParameters Options);
}
