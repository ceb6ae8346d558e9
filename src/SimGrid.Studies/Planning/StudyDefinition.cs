using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Inputs.Data;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Studies.Parameters;

namespace SimGrid.Studies.Planning;

/// <summary>A study whose keys and values have been checked. No data file has been opened and no grid expanded.</summary>
internal sealed class StudyDefinition
{
    private static readonly string[] TopKeys =
    [
        "edition", "name", "seed", "replications", "checkpoint_every", "level", "keep", "plugins", "data", "grid",
        "exclude", "methods", "profiles",
    ];

    public StudyDefinition(MapNode study, Catalog catalog, InputFiles inputs, StudyHome? home, bool overridden)
    {
        var problems = new Problems();
        foreach (var entry in study.Entries.Where(entry => !TopKeys.Contains(entry.Key)))
        {
            problems.Add(entry.Place, Wording.Unknown("key", entry.Key, TopKeys));
        }

        Document = study;
        Inputs = inputs;
        Edition = problems.Try(() => ReadEdition(study["edition"]), Edition.Second);
        Code = new StudyCode(catalog, inputs, new ScriptSet(Edition, home));
        Name = problems.Try(() => ReadName(study), "");
        Seed = problems.Try(() => study["seed"]?.AsWhole("'seed'", long.MinValue, long.MaxValue), null) ?? 1;
        CheckpointEvery = problems.Try(() => study["checkpoint_every"]?.AsDuration("'checkpoint_every'"), null)
            ?? TimeSpan.FromSeconds(60);
        if (!problems.Try(() => Code.LoadPlugins(study["plugins"]), fallback: false))
        {
            // Without them, every model of theirs would be reported as unknown.
            problems.ThrowIfAny();
        }

        Methods = problems.Try(new MethodReader(study, Code, problems).Read, []);
        var data = problems.Try(() => ReadData(study, Code, problems), null);
        IComponent?[] components = [data?.Generator, .. Methods.Select(method => method.Model)];
        var reader = new ReplicationsReader([.. components.OfType<IComponent>()]);
        Replications = problems.Try(() => reader.Read(study["replications"]), new Replications(1));
        Grid = data is null ? Grid.Empty : Grid.Read(study["grid"], data.Schema, data.Owner, data.Settings, problems);
        var gridIsWhole = Grid.Factors.Count == ((study["grid"] as MapNode)?.Entries.Count ?? 0);
        Exclusions = new Exclusions(gridIsWhole ? study["exclude"] : null, Grid, overridden, problems);
        problems.ThrowIfAny();
        Data = data!;
    }

    public MapNode Document { get; }

    public InputFiles Inputs { get; }

    public Edition Edition { get; }

    public StudyCode Code { get; }

    public string Name { get; }

    public long Seed { get; }

    public Replications Replications { get; }

    public TimeSpan CheckpointEvery { get; }

    public DataDefinition Data { get; }

    public Grid Grid { get; }

    public Exclusions Exclusions { get; }

    public IReadOnlyList<PlannedMethod> Methods { get; }

    /// <summary>The error for a map that lacks a required key, pointing at a misspelling of it if there is one.</summary>
    public static InputException Missing(MapNode map, Place place, string what, params string[] keys) =>
        map.Entries.FirstOrDefault(entry => !keys.Contains(entry.Key) && Wording.Nearest(entry.Key, keys) is not null) is { } typo
            ? new InputException(typo.Place, Wording.Unknown("key", typo.Key, keys))
            : new InputException(place, $"{what} needs '{string.Join("' or '", keys)}'");

    /// <summary>The generator's parameters at a position of the grid.</summary>
    public object ParametersAt(int position) => Data.Schema.Create(Data.Settings.Concat(Grid.At(position)));

    /// <summary>The key that a scenario's random draws come from.</summary>
    public Key DrawKey(ScenarioEntry scenario) => Data.Generator is { } generator
        ? Keys.Generated(Seed, generator, Data.Settings.Concat(Grid.At(scenario.Position)))
        : scenario.Key;

    private static Edition ReadEdition(Node? node)
    {
        var number = node?.AsWhole("'edition'", 1, int.MaxValue) ?? 1;
        if (number > (int)Edition.Second)
        {
            throw new InputException(node!.Place, $"this SimGrid reads editions 1 and 2, not {number}; upgrade SimGrid");
        }

        return (Edition)number;
    }

    // The name becomes a folder's, on any system.
    private static string ReadName(MapNode study)
    {
        var node = study["name"] ?? throw Missing(study, study.Place, "the study", "name");
        return StudyName.IsValid(node.AsText("'name'")) ? node.AsText("'name'") : throw node.Expected("'name'", StudyName.Rule);
    }

    private static DataDefinition ReadData(MapNode study, StudyCode code, Problems problems)
    {
        var data = (study["data"] ?? throw Missing(study, study.Place, "the study", "data")).AsMap("'data'");
        var place = study.Entries.First(entry => entry.Key == "data").Place;
        var generator = code.Find<IGenerator>(
            data, "generator", script => new ScriptGenerator(script, data["timeout"]?.AsDuration("'timeout'")));
        if (generator is null && data["file"] is null && (study["grid"] as MapNode)?["file"] is null)
        {
            throw Missing(data, place, "'data'", "generator", "file", StudyCode.ScriptKey);
        }

        var schema = new ParameterSchema(generator?.ParameterType ?? typeof(DataFileParameters));
        var owner = generator?.Name ?? "a data file";
        string[] ownKeys = generator is ScriptGenerator ? [StudyCode.ScriptKey, StudyCode.DependsKey, "timeout"] : ["generator"];
        return new DataDefinition(generator, owner, schema, schema.Read(data, owner, ownKeys, problems), place);
    }
}

/// <summary>The <c>data</c> of a study. It has no generator when it names a file.</summary>
internal sealed record DataDefinition(
    IGenerator? Generator, string Owner, ParameterSchema Schema, IReadOnlyList<Setting> Settings, Place Place);
