using System.Text.Json.Nodes;
using SimGrid.Core;
using SimGrid.Studies.Documents;

namespace SimGrid.Studies;

/// <summary>A study that has passed every check, with a key for each scenario and method. It never changes.</summary>
public sealed class Plan
{
    private readonly StudyDefinition _study;
    private readonly IReadOnlyList<Sample> _loaded;

    internal Plan(StudyDefinition study, StudyLayout layout, IReadOnlyList<Sample> loaded) =>
        (_study, Layout, _loaded) = (study, layout, loaded);

    public StudyLayout Layout { get; }

    public required IReadOnlyList<InputFile> Inputs { get; init; }

    /// <summary>What the user should know about input that is still valid.</summary>
    public required IReadOnlyList<Problem> Warnings { get; init; }

    /// <summary>
    /// The study with its profile and overrides applied, from which <see cref="StudyFile.Restore"/> plans it again.
    /// </summary>
    public JsonNode Resolved => NodeJson.Write(_study.Document)!;

    internal bool IsSimulated => _study.Data.Generator is not null;

    internal IReadOnlyList<PlannedMethod> Methods => _study.Methods;

    /// <summary>Gives a scenario's data by replication: the same, bit for bit, whenever and wherever it is asked.</summary>
    public Func<int, Sample> Samples(int scenario)
    {
        if (_study.Data.Generator is not { } generator)
        {
            return _ => _loaded[scenario];
        }

        var (position, key) = Layout.Scenarios[scenario];
        var parameters = _study.Data.Schema.Create(_study.Data.Settings.Concat(_study.Grid.At(position)));
        return replication => generator.Generate(parameters, Keys.Data(key, replication).Stream());
    }
}
