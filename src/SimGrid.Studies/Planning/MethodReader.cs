using SimGrid.Core;
using SimGrid.Studies.Documents;

namespace SimGrid.Studies;

/// <summary>A method that is ready to fit.</summary>
internal sealed record PlannedMethod(MethodEntry Entry, IModel Model, object Parameters, bool KeepAll, Place Place);

/// <summary>Reads <c>methods</c>, and expands each method's own grid.</summary>
internal sealed class MethodReader(MapNode study, Catalog catalog, Problems problems)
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
        var model = catalog.Find<IModel>(map["model"] ?? throw StudyDefinition.Missing(map, entry.Place, what, "model"), "model");
        var schema = new ParameterSchema(model.ParameterType);
        var settings = schema.Read(map, model.Name, OwnKeys, problems);
        var grid = Grid.Read(map["grid"], schema, model.Name, settings, problems);
        if (_methods.Count + grid.Size > Limits.Methods)
        {
            throw new InputException(
                entry.Place, $"{what} takes the study past the limit of {Wording.Number(Limits.Methods)} methods");
        }

        var timeout = problems.Try(() => map["timeout"]?.AsDuration("'timeout'"), null);
        var keepAll = (map["keep"] ?? study["keep"])?.AsChoice("'keep'", ["all", "small"]) == "all";
        var inherited = study[Level] is { } level
            ? schema.Parameters.Where(parameter => parameter.Name == Level).Select(parameter => parameter.Read(level)).ToList()
            : [];
        return [.. Enumerable.Range(0, (int)grid.Size).Select(position =>
        {
            List<Setting> all =
                [.. settings.Concat(grid.At(position)).Concat(inherited).DistinctBy(setting => setting.Parameter)];
            var parameters = schema.Create(all);
            foreach (var problem in model.Check(parameters))
            {
                problems.Add(all.PlaceOf(problem.Parameter, entry.Place), problem.Message);
            }

            var described = ParameterSchema.Changed(all);
            (described["model"], described["model version"]) = (model.Name, $"{model.Version}");
            var label = grid.Factors.Count == 0 ? entry.Key : $"{entry.Key}[{Factor.Label(grid.Columns, position)}]";
            var key = Keys.Method(model, all);
            if (keepAll)
            {
                described["keep"] = "all";
            }

            var method = new MethodEntry(label, key, keepAll ? Keys.KeepingAll(key) : key, described, timeout);
            return new PlannedMethod(method, model, parameters, keepAll, entry.Place);
        })];
    }
}
