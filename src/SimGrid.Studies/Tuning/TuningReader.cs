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

    private static readonly ParameterSchema Options = new(typeof(TuneParameters));
    private static readonly string[] EgoKeys = ["lower", "upper", "max_upper", "rise", "tolerance", "max_evaluations"];
    private static readonly string[] FoldKeys = ["folds", "repeats"];

    public static bool IsTuned(Entry entry) =>
        entry.Value is MapNode map && map.Entries.Any(option => option.Key is "tune" or "values");

    public TuningPlan Read(IEnumerable<Entry> entries)
    {
        var tuned = entries.Select(ReadOne).OrderBy(each => each.Parameter.Name, StringComparer.Ordinal).ToList();
        var first = tuned[0];
        var isEgo = tuned.Exists(each => each.Values.Tune == TuneKind.Ego);
        if (isEgo && tuned.Count > 1)
        {
            throw new InputException(
                tuned[1].Map.Place, "ego tunes one parameter alone; to tune several together, use grid for each");
        }

        // Crossed grids share one evaluation, so its options may be given on any of them.
        var shared = Agreed(tuned.SelectMany(each => each.Settings).Where(setting => setting.Parameter.Name != "values"));
        var options = (TuneParameters)Options.Create(shared);
        var figure = ReadScore(options.Score, shared, first.Map.Place);
        var with = Agreed(tuned.SelectMany(each => each.Map[With]?.AsMap($"'{With}'").Entries ?? [])
            .Select(entry => schema.Find(entry, model.Name, []).Read(entry.Value)));
        if (with.Find(setting => tuned.Exists(each => each.Parameter == setting.Parameter)) is { } clash)
        {
            throw new InputException(clash.Node.Place, $"'{clash.Parameter.Name}' is being tuned, so '{With}' cannot set it");
        }

        var (folds, repeats) = figure is null ? (options.Folds, options.Repeats ?? (isEgo ? 5 : 1)) : (1, 1);
        var count = isEgo ? options.MaxEvaluations : tuned.Aggregate(1.0, (size, each) => size * each.Values.Values.Count);
        if (count * folds * repeats > Limits.TuningFits)
        {
            throw new InputException(
                first.Map.Place,
                $"this takes {Wording.Number(count * folds * repeats)} tuning fits for each fit; the limit is "
                + $"{Wording.Number(Limits.TuningFits)}");
        }

        var ego = isEgo ? ReadEgo(first) : null;
        IEnumerable<double[]> candidates = ego is not null
            ? [[ego.Lower], [ego.Uppers[0]]]
            : tuned.Aggregate(
                (IEnumerable<double[]>)[[]],
                (heads, each) =>
                    heads.SelectMany(head => each.Values.Values.Order().Select(value => (double[])[.. head, value])));
        return new TuningPlan(
            [.. tuned.Select(each => each.Parameter)], [.. candidates], ego, figure, folds, repeats, with, first.Map.Place);
    }

    private static List<Setting> Agreed(IEnumerable<Setting> settings) =>
    [
        .. settings.GroupBy(setting => setting.Parameter)
        .Select(same => same.FirstOrDefault(each => each.Text != same.First().Text) is { } other
            ? throw new InputException(
                other.Node.Place,
                $"crossed grids must agree, but '{same.Key.Name}' is {same.First().Text} at {same.First().Node.Place}")
            : same.First()),
    ];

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
        foreach (var (key, value) in new[] { ("lower", lower), ("upper", options.Upper),
            ("max_upper", options.MaxUpper ?? options.Upper) })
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

        var grown = Enumerable.Range(1, options.MaxUpper is null ? DefaultGrowths : options.MaxEvaluations)
            .Select(
                step => Math.Min(lower + ((options.Upper - lower) * Math.Pow(10, step)), options.MaxUpper ?? double.MaxValue));
        return new EgoSettings(
            parameter.Name,
            parameter.FactorType == FactorType.Whole,
            lower,
            [.. grown.TakeWhile(parameter.Allows).Prepend(options.Upper).Distinct()],
            options.Rise,
            options.Tolerance,
            options.MaxEvaluations);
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

    private FigureDescription? ReadScore(string score, List<Setting> settings, Place place)
    {
        var figures = model.Figures.Select(figure => figure.Name).ToList();
        if (score == TuneParameters.CrossValidation)
        {
            return model.Targets.Any(target => target.Name == Target.Prediction)
                ? null
                : throw new InputException(
                    place,
                    $"model {model.Name} makes no predictions to cross-validate"
                    + (figures.Count > 0 ? $"; set 'score' to one of {Wording.List(figures)}" : ""));
        }

        Refuse(settings, FoldKeys, "goes only with 'score: cv'");
        var declared =
            model is ScriptModel ? [new FigureDescription(score, "Whatever the script reports.")] : model.Figures;
        return declared.FirstOrDefault(figure => figure.Name == score) ?? throw new InputException(
            settings.PlaceOf("score", place), Wording.Unknown("score", score, [TuneParameters.CrossValidation, .. figures]));
    }

    private sealed record Tuned(Parameter Parameter, MapNode Map, List<Setting> Settings, TuneParameters Values);
}
