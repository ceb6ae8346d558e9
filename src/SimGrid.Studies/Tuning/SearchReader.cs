using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Values;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Searches;

namespace SimGrid.Studies.Tuning;

/// <summary>One tuned parameter as it is written.</summary>
internal sealed record TunedEntry(Parameter Parameter, MapNode Map, List<Setting> Settings, TuneParameters Options)
{
    public Place PlaceOf(string key) => Settings.PlaceOf(key, Map.Place);

    public void Refuse(string[] keys, string reason)
    {
        if (Settings.Find(setting => keys.Contains(setting.Parameter.Name)) is { } stray)
        {
            throw new InputException(stray.Node.Place, $"'{stray.Parameter.Name}' {reason}");
        }
    }
}

/// <summary>Reads what a tuning looks through, and how.</summary>
/// <param name="shared">The keys that its parameters have in common.</param>
internal sealed class SearchReader(IReadOnlyList<TunedEntry> tuned, TuneParameters shared)
{
    private const int UsualWidenings = 4;
    private const double WideningTolerance = 1e-4;

    // A range whose ends are this many times apart is hardly meant to be searched evenly.
    private const double WideRatio = 1000;

    private static readonly string[] RangeKeys = ["lower", "upper", "scale", "integer", "max_upper", "rise"];
    private static readonly string[] EgoKeys = ["batch", "tolerance", "max_upper", "rise"];

    public Search Read()
    {
        var kind = tuned[0].Options.Tune;
        var other = $"does not go with 'tune: {kind.ToString()!.ToLowerInvariant()}'";
        foreach (var each in tuned)
        {
            if (each.Options.Tune != kind)
            {
                throw new InputException(
                    each.PlaceOf("tune"),
                    "parameters that are tuned together need the same 'tune'; random and ego take 'values' too");
            }

            each.Refuse(kind == TuneKind.Grid ? [.. RangeKeys, .. EgoKeys, "max_evaluations"] : ["path"], other);
            each.Refuse(kind == TuneKind.Random ? EgoKeys : [], other);
        }

        if (kind == TuneKind.Ego && shared.MaxEvaluations > Limits.EgoEvaluations)
        {
            throw new InputException(
                tuned[0].PlaceOf("max_evaluations"), $"ego takes at most {Limits.EgoEvaluations} evaluations");
        }

        return kind switch
        {
            TuneKind.Grid => new GridSearch([.. tuned.Select(ReadList)]),
            TuneKind.Random => new RandomSearch(Dimensions(), shared.MaxEvaluations),
            _ when Widens() => ReadWidening(tuned[0]),
            _ => new EgoSearch(Dimensions(), shared.MaxEvaluations, shared.Batch, shared.Tolerance ?? 0),
        };
    }

    // Among equal scores a script's first value wins, as in its user's own loop. A model's are sorted, so their order is free.
    private static ListedValues ReadList(TunedEntry entry)
    {
        entry.Refuse(RangeKeys, "does not go with 'values'");
        var nodes = entry.Options.Values is MapNode map
            ? throw map.Expected("'values'", "a list")
            : entry.Options.Values?.Items ?? [];
        entry.Parameter.Review(nodes);
        List<Setting> settings = [.. nodes.Select(entry.Parameter.Read)];
        if (settings.Count == 0 || settings.DistinctBy(setting => setting.Text).Count() < settings.Count)
        {
            throw new InputException(entry.PlaceOf("values"), "'tune: grid' needs 'values', each listed once");
        }

        var areNumbers = settings.TrueForAll(setting => NumberOf(setting) is { } number && double.IsFinite(number));
        if (areNumbers && entry.Parameter is DeclaredParameter)
        {
            settings = [.. settings.OrderBy(NumberOf)];
        }

        return new ListedValues(
            entry.Parameter, settings, areNumbers ? [.. settings.Select(setting => NumberOf(setting)!.Value)] : null);
    }

    private static double? NumberOf(Setting setting) => setting.Value switch
    {
        int whole => whole,
        double real => real,
        ScriptValue { Kind: ValueKind.Real, IsScalar: true } value => value.Numbers[0],
        _ => null,
    };

    private static ValueRange ReadRange(TunedEntry entry, RangeScale? usualScale)
    {
        var (parameter, map, _, options) = entry;
        if (parameter.FactorType is not (FactorType.Whole or FactorType.Real))
        {
            throw new InputException(map.Place, $"only a number has a range; give '{parameter.Name}' a list of 'values'");
        }

        var lower = options.Lower ?? (parameter.SearchUpTo is null ? null : Math.Max(0, parameter.Least));
        if (lower is not { } low || (options.Upper ?? parameter.SearchUpTo) is not { } high)
        {
            throw new InputException(
                map.Place, $"to search '{parameter.Name}', give its 'lower' and 'upper' ends, or its 'values'");
        }

        var isWhole = options.Integer || parameter.FactorType == FactorType.Whole;
        foreach (var (key, value) in new[] { ("lower", low), ("upper", high), ("max_upper", options.MaxUpper ?? high) })
        {
            if (!parameter.Allows(value) || (isWhole && !double.IsInteger(value)))
            {
                throw new InputException(
                    entry.PlaceOf(key),
                    $"the search would try {parameter.Name} = {Scalars.Canonical(value)}, but it takes a "
                    + $"{(options.Integer ? "whole number" : parameter.Accepts)}; set '{key}' within that");
            }
        }

        if (low >= high || options.MaxUpper < high)
        {
            throw new InputException(entry.PlaceOf("upper"), "a range needs lower < upper <= max_upper");
        }

        if (options.Scale == RangeScale.Log && low <= 0)
        {
            throw new InputException(entry.PlaceOf("lower"), "'scale: log' needs a 'lower' above 0");
        }

        var isWide = options.Tune == TuneKind.Ego && low > 0 && high >= WideRatio * low;
        var scale = options.Scale ?? (isWide ? RangeScale.Log : usualScale ?? RangeScale.Linear);
        return new ValueRange(parameter, low, high, scale, isWhole, AsFloat: parameter is ScriptParameter && !isWhole, map.Place);
    }

    // A lone parameter from 0 upwards is most often a penalty, which matters most near its lower end.
    private List<Dimension> Dimensions()
    {
        var usualScale = tuned is [{ Options: { Tune: TuneKind.Ego, Lower: null or >= 0 } }]
            ? RangeScale.Sqrt
            : RangeScale.Linear;
        foreach (var each in tuned)
        {
            each.Refuse(["max_upper", "rise"], "is for one range that may widen, without 'scale', 'batch' or other parameters");
        }

        return [.. tuned.Select(each => each.Options.Values is null ? ReadRange(each, usualScale) : (Dimension)ReadList(each))];
    }

    private bool Widens() => tuned is [{ Options: { Values: null, Scale: null, Batch: 1 } options } only]
        && (options.MaxUpper is not null || (options.Upper is null && only.Parameter.SearchUpTo is not null));

    private WideningSearch ReadWidening(TunedEntry entry)
    {
        var range = ReadRange(entry, RangeScale.Sqrt);
        var widenings = shared.MaxUpper is null ? UsualWidenings : shared.MaxEvaluations;
        var cap = shared.MaxUpper ?? double.MaxValue;
        var wider = Enumerable.Range(1, widenings)
            .Select(step => Math.Min(range.Lower + ((range.Upper - range.Lower) * Math.Pow(10, step)), cap));
        List<double> uppers = [.. wider.TakeWhile(entry.Parameter.Allows).Prepend(range.Upper).Distinct()];
        var settings = new WideningSettings(
            entry.Parameter.Name, range.IsWhole, range.Lower, uppers, shared.Rise, shared.Tolerance ?? WideningTolerance,
            shared.MaxEvaluations);
        return new WideningSearch([range with { Upper = uppers[^1] }], settings);
    }
}
