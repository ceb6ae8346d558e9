using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Planning;

/// <summary>Reads <c>methods</c>, and expands each method's own grid.</summary>
internal sealed class MethodReader(MapNode study, StudyCode code, Problems problems)
{
    private const string Level = "level";

    private static readonly string[] OwnKeys = ["model", "grid", "timeout", "keep"];

    private readonly OrderedDictionary<string, PlannedMethod> _methods = [];

    public IReadOnlyList<PlannedMethod> Read()
    {
        var entries = study["methods"]?.AsMap("'methods'").Entries ?? [];
        if (entries.Count == 0)
        {
            throw new InputException(study.Place, "the study needs 'methods', such as methods: { ols: { model: ols } }");
        }

        foreach (var entry in entries)
        {
            foreach (var method in problems.Try(() => Expand(entry), [])
                .Where(method => !_methods.TryAdd(method.Entry.Label, method)))
            {
                problems.Add(entry.Place, $"two methods have the label {Wording.Quote(method.Entry.Label)}");
            }
        }

        return [.. _methods.Values.Select(ApartFromTwins)];
    }

    // Methods that differ only in label share their fits. That must not let one twin's shorter timeout fail the other.
    private PlannedMethod ApartFromTwins(PlannedMethod method) =>
        method.Entry.Timeout is { } timeout
        && _methods.Values.Any(twin => twin.Entry.StoreKey == method.Entry.StoreKey && twin.Entry.Outlasts(method.Entry))
            ? method with { Entry = method.Entry with { StoreKey = Keys.Within(method.Entry.StoreKey, timeout) } }
            : method;

    private List<PlannedMethod> Expand(Entry entry)
    {
        var what = $"method {Wording.Quote(entry.Key)}";
        if (string.IsNullOrWhiteSpace(entry.Key))
        {
            throw new InputException(entry.Place, "a method needs a label");
        }

        var map = entry.Value as MapNode ?? throw entry.Value.Expected(what, "a model with its settings, such as { model: ols }");
        var model = code.Find<IModel>(map, "model", script => new ScriptModel(script))
            ?? throw StudyDefinition.Missing(map, entry.Place, what, "model", StudyCode.ScriptKey);
        var schema = new ParameterSchema(model.ParameterType);
        var ownKeys = model is ScriptModel ? [.. OwnKeys, StudyCode.ScriptKey, StudyCode.DependsKey] : OwnKeys;
        var tuned = map.Without(ownKeys).Entries.Where(TuningReader.IsTuned).ToList();
        var settings = schema.Read(map.Without([.. tuned.Select(each => each.Key)]), model.Name, ownKeys, problems);
        var tuning = tuned.Count > 0 ? new TuningReader(model, schema).Read(tuned) : null;
        List<Setting> fixedOrTuned = [.. settings, .. tuning?.Settings(tuning.Candidates[0]) ?? []];
        var grid = Grid.Read(map["grid"], schema, model.Name, fixedOrTuned, problems);
        if (_methods.Count + grid.Size > Limits.Methods)
        {
            throw new InputException(
                entry.Place, $"{what} takes the study past the limit of {Wording.Number(Limits.Methods)} methods");
        }

        var timeout = problems.Try(() => map["timeout"]?.AsDuration("'timeout'"), null);
        var keepAll = (map["keep"] ?? study["keep"])?.AsChoice("'keep'", ["all", "small"]) == "all";
        List<Setting> inherited =
            study[Level] is { } level && !tuned.Exists(each => each.Key == Level) && schema.Find(Level) is { } own
            ? [own.Read(level)]
            : [];
        return [.. Enumerable.Range(0, (int)grid.Size).Select(position =>
        {
            List<Setting> all = [.. settings.Concat(grid.At(position)).Concat(inherited).DistinctBy(each => each.Parameter)];
            var label = grid.Factors.Count == 0 ? entry.Key : $"{entry.Key}[{Factor.Label(grid.Columns, position)}]";
            var key = tuning is null ? Keys.Method(model, all) : Keys.Tuned(Keys.Method(model, all), tuning);
            var described = new MethodEntry(
                label, key, keepAll ? Keys.KeepingAll(key) : key, Describe(model, all, tuning, keepAll), timeout);
            var method = new PlannedMethod(described, model, schema, all, tuning, keepAll, entry.Place);
            foreach (var problem in method.Known().SelectMany(known => model.Check(known.Parameters)))
            {
                problems.Add(all.Concat(tuning?.With ?? []).PlaceOf(problem.Parameter, entry.Place), problem.Message);
            }

            return method;
        })];
    }

    private static SortedDictionary<string, string> Describe(
        IModel model, List<Setting> settings, TuningPlan? tuning, bool keepAll)
    {
        var described = ParameterSchema.Changed(settings);
        described["model"] = model.Name;
        described["model version"] = $"{model.Version}";
        foreach (var file in StudyCode.FilesOf(model))
        {
            described[$"the content of {file.Name}"] = file.Sha256[..8];
        }

        foreach (var (name, text) in (tuning?.Describe() ?? []).Concat(keepAll ? [new("keep", "all")] : []))
        {
            described[name] = text;
        }

        return described;
    }
}
