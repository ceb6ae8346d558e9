using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Splitting;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Planning;

/// <summary>Reads <c>methods</c>, and expands each method's own grid.</summary>
internal sealed class MethodReader(MapNode study, StudyCode code, FoldRule? outer, Action<Problem> warn, Problems problems)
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
            foreach (var method in problems.Try(() => Expand(entry), []))
            {
                if (!_methods.TryAdd(method.Entry.Label, method))
                {
                    problems.Add(entry.Place, $"two methods have the label {Wording.Quote(method.Entry.Label)}");
                }
            }
        }

        return [.. _methods.Values.Select(ApartFromTwins)];
    }

    // Methods that differ only in label share their fits. That must not let one twin's shorter timeout fail the other.
    private PlannedMethod ApartFromTwins(PlannedMethod method)
    {
        var entry = method.Entry;
        var twins = _methods.Values.Select(other => other.Entry).Where(other => other.StoreKey == entry.StoreKey);
        if (entry.Timeout is not { } timeout || !twins.Any(twin => twin.Outlasts(entry)))
        {
            return method;
        }

        return method with { Entry = entry with { StoreKey = Keys.Within(entry.StoreKey, timeout) } };
    }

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
        var schema = new ParameterSchema(model.ParameterType) { Warn = warn, Session = SessionKeys.Of(map, model) };
        var ownKeys = model is ScriptModel ? [.. OwnKeys, .. StudyCode.KeysOfScript] : OwnKeys;
        var tuned = map.Without(ownKeys).Entries.Where(TuningReader.IsTuned).ToList();
        var settings = schema.Read(map.Without([.. tuned.Select(each => each.Key)]), model.Name, ownKeys, problems);
        var tuning = tuned.Count > 0 ? new TuningReader(model, schema, code, outer).Read(tuned) : null;
        if (tuning?.Criterion.MayBeFigureOf is null)
        {
            tuning?.Check();
        }

        var inherited = Inherited(schema, tuned);
        List<Setting> taken = [.. settings, .. tuning?.Settings(tuning.Search.Known.First()) ?? []];
        var reader = new GridReader(schema, model.Name, taken, fallbacks: [.. settings, .. inherited]);
        var grid = problems.Try(() => reader.Read(map["grid"]), Grid.Empty);
        if (_methods.Count + grid.Size > Limits.Methods)
        {
            throw new InputException(
                entry.Place, $"{what} takes the study past the limit of {Wording.Number(Limits.Methods)} methods");
        }

        var timeout = problems.Try(() => map["timeout"]?.AsDuration("'timeout'"), null);
        var keep = (map["keep"] ?? study["keep"])?.AsChoice("'keep'", Keep.Choices) ?? Keep.Small;
        var codeHash = StudyCode.Hash(model);
        var methods = new List<PlannedMethod>();
        for (var position = 0; position < grid.Size; position++)
        {
            List<Setting> given = [.. grid.Beside(settings), .. grid.At(position), .. inherited];
            List<Setting> own = [.. given.DistinctBy(setting => setting.Parameter)];
            var label = grid.Factors.Count == 0 ? entry.Key : $"{entry.Key}[{grid.Label(position)}]";
            var stream = tuning is null ? Streams.Method(model, own) : Streams.Tuned(Streams.Method(model, own), tuning);
            var forms = Keys.Forms([.. own, .. tuning?.AllSettings() ?? []]);
            var key = Keys.Mix(Keys.Mix(stream, codeHash), forms);
            var storeKey = keep == Keep.Small ? key : Keys.Keeping(key, keep);
            var description = Describe(model, schema.Describe(own), tuning, keep);
            var described = new MethodEntry(label, stream, storeKey, description, timeout);
            methods.Add(new PlannedMethod(described, model, schema, own, tuning, keep, entry.Place));
        }

        methods.ForEach(Check);
        return methods;
    }

    /// <summary>The study's own <c>level</c>, if the model has such a parameter and does not tune it.</summary>
    private List<Setting> Inherited(ParameterSchema schema, List<Entry> tuned)
    {
        if (study[Level] is not { } level || tuned.Exists(entry => entry.Key == Level))
        {
            return [];
        }

        return schema.Find(Level) is { } parameter ? [parameter.Read(level)] : [];
    }

    private void Check(PlannedMethod method)
    {
        var settings = method.Settings.Concat(method.Tuning?.With ?? []);
        foreach (var problem in method.Known().SelectMany(known => method.Model.Check(known.Parameters)))
        {
            problems.Add(settings.PlaceOf(problem.Parameter, method.Place), problem.Message);
        }
    }

    private static SortedDictionary<string, string> Describe(
        IModel model, SortedDictionary<string, string> described, TuningPlan? tuning, string keep)
    {
        described["model"] = model.Name;
        described["model version"] = $"{model.Version}";
        foreach (var file in StudyCode.FilesOf(model))
        {
            described[$"the content of {file.Name}"] = file.Sha256[..8];
        }

        foreach (var (name, text) in tuning?.Describe() ?? [])
        {
            described[name] = text;
        }

        if (keep != Keep.Small)
        {
            described["keep"] = keep;
        }

        return described;
    }
}
