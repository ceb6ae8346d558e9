using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Scores;
using SimGrid.Studies.Searches;
using SimGrid.Studies.Splitting;

namespace SimGrid.Studies.Tuning;

/// <summary>Reads the parameters of a method that are written as <c>{ tune: ... }</c>.</summary>
internal sealed class TuningReader(IModel model, ParameterSchema schema, StudyCode code, FoldRule? outer)
{
    private const string With = "with";
    private const string Function = "function";
    private const int EgoRepeats = 5;

    private static readonly ParameterSchema Options = new(typeof(TuneParameters));

    // The other keys hold for the whole tuning, and may be given on any of its parameters.
    private static readonly string[] OwnKeys = ["tune", "values", "path", "lower", "upper", "scale", "integer", "simpler"];

    public static bool IsTuned(Entry entry) =>
        entry.Value is MapNode map && map.Entries.Any(option => option.Key is "tune" or "values");

    public TuningPlan Read(IEnumerable<Entry> entries)
    {
        List<TunedEntry> asWritten = [.. entries.Select(ReadOne)];
        var tuned = asWritten.OrderBy(each => each.Parameter.Name, StringComparer.Ordinal).ToList();
        var place = tuned[0].Map.Place;
        var shared = Agreed(tuned.SelectMany(each => each.Settings).Where(setting => !OwnKeys.Contains(setting.Parameter.Name)));
        var options = (TuneParameters)Options.Create(shared);
        var search = new SearchReader(tuned, options).Read();
        var criterion = Criterion.Read(model, options, place, ReadFunction);
        foreach (var each in tuned)
        {
            each.Refuse(criterion.Name == FoldScore.Pinball ? [] : ["quantile"], "goes only with 'score: pinball'");
            each.Refuse(criterion.Name == FoldScore.Deviance ? [] : ["family"], "goes only with 'score: deviance'");
        }

        var usualRepeats = search is EgoSearch or WideningSearch ? EgoRepeats : 1;
        var folds = FoldReader.Read(options, shared, usualRepeats, ReadFunction, outer) with
        {
            IsOfClasses = criterion.Score?.IsOfClasses == true,
        };
        var rule = ReadRule(options, shared.PlaceOf("rule", place), asWritten, tuned);
        var ofFolds = tuned.SelectMany(each => each.Settings).Where(IsOfFolds).ToList();
        return new TuningPlan(search, criterion, folds, rule, ReadWith(tuned), place)
        {
            Path = ReadPath(tuned, search),
            KeysOfFolds = ofFolds,
        };

        static bool IsOfFolds(Setting setting) =>
            FoldReader.Keys.Contains(setting.Parameter.Name) || setting is { Parameter.Name: "path", Value: true }
            || setting is { Parameter.Name: "rule", Text: ChoiceRule.OneSe };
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
                    other.Node.Place,
                    $"tuned parameters must agree, but '{same.Key.Name}' is {first.Text} at {first.Node.Place}");
            }

            agreed.Add(first);
        }

        return agreed;
    }

    private static ChoiceRule ReadRule(TuneParameters options, Place place, List<TunedEntry> asWritten, List<TunedEntry> tuned)
    {
        var isOneSe = new ScalarNode(place, options.Rule)
            .AsChoice("'rule'", [ChoiceRule.Best, ChoiceRule.OneSe]) == ChoiceRule.OneSe;
        var simpler = asWritten.Where(each => each.Options.Simpler is not null).ToList();
        return isOneSe && simpler.Count == 0
            ? throw new InputException(place, "'rule: one_se' needs 'simpler: high' or 'simpler: low', as 'high' for a penalty")
            : new ChoiceRule(isOneSe, simpler.ConvertAll(each => (tuned.IndexOf(each), each.Options.Simpler!.Value)));
    }

    private TuningPath? ReadPath(List<TunedEntry> tuned, Search search)
    {
        var paths = tuned.FindAll(each => each.Options.Path);
        if (paths is not [var path, ..])
        {
            return null;
        }

        var dimension = tuned.IndexOf(path);
        if (paths.Count > 1 || model is not ScriptModel || search.Dimensions[dimension].IsCategory)
        {
            throw new InputException(
                paths[^1].PlaceOf("path"), "'path' is for one list of numbers, which a function of your own takes");
        }

        var values = path.Options.Values!;
        return new TuningPath(dimension, Of(values.Items), Of([values.Items[0]]));

        Setting Of(IReadOnlyList<Node> items) => path.Parameter.Read(new ListNode(values.Place, items));
    }

    // A built-in model has no script of its own to find it in.
    private UserFunction ReadFunction(MapNode map)
    {
        var own = (model as ScriptModel)?.Script;
        string[] keys = own is null ? [Function, StudyCode.ScriptKey, StudyCode.DependsKey] : [Function];
        if (map.Without(keys).Entries is [var stray, ..])
        {
            throw new InputException(stray.Place, Wording.Unknown("key", stray.Key, keys));
        }

        var name = map[Function]?.AsText($"'{Function}'") ?? throw StudyDefinition.Missing(map, map.Place, "this", Function);
        var script = own ?? code.Open(map[StudyCode.ScriptKey]
            ?? throw new InputException(map.Place, $"give the 'script' that defines {Wording.Quote(name)}"),
            map[StudyCode.DependsKey]);
        return new UserFunction(script, name);
    }

    private List<Setting> ReadWith(List<TunedEntry> tuned)
    {
        var entries = tuned.SelectMany(each => each.Map[With]?.AsMap($"'{With}'").Entries ?? []);
        var with = Agreed(entries.Select(entry => schema.Find(entry, model.Name, []).Read(entry.Value)));
        if (with.Find(setting => tuned.Exists(each => each.Parameter == setting.Parameter)) is { } clash)
        {
            throw new InputException(clash.Node.Place, $"'{clash.Parameter.Name}' is being tuned, so '{With}' cannot set it");
        }

        return with;
    }

    private TunedEntry ReadOne(Entry entry)
    {
        var parameter = schema.Find(entry, model.Name, []);
        var map = (MapNode)entry.Value;
        var given = map.Without(With).Entries.Where(option => !option.Value.IsNull);
        List<Setting> settings = [.. given.Select(option => Options.Find(option, "tuning", [With]).Read(option.Value))];
        var options = (TuneParameters)Options.Create(settings);
        return options.Tune is null
            ? throw new InputException(
                entry.Place, $"to tune '{parameter.Name}', add 'tune: grid', 'tune: random' or 'tune: ego'")
            : new TunedEntry(parameter, map, settings, options);
    }
}
