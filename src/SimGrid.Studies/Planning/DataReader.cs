using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Inputs.Data;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Studies.Parameters;

namespace SimGrid.Studies.Planning;

/// <summary>The <c>data</c> of a study. It has no generator when it names a file.</summary>
/// <param name="Settings">Those that are the same in every scenario.</param>
/// <param name="Grid">Null if it has a fault.</param>
internal sealed record DataDefinition(
    IGenerator? Generator, ParameterSchema Schema, IReadOnlyList<Setting> Settings, Grid? Grid, Place Place)
{
    /// <summary>Each row's cell in the column <c>replications</c>, which is no factor. Null if there is no such column.</summary>
    public IReadOnlyList<Node?>? Counts { get; init; }
}

/// <summary>Reads <c>data</c>, and the <c>grid</c> and <c>design</c> that vary it.</summary>
internal sealed class DataReader(MapNode study, StudyCode code, InputFiles inputs, Problems problems)
{
    private const string CountColumn = "replications";

    private static readonly string[] ScriptKeys = [.. StudyCode.KeysOfScript, "timeout"];

    public DataDefinition Read()
    {
        var node = study["data"] ?? throw StudyDefinition.Missing(study, study.Place, "the study", "data");
        var data = node.AsMap("'data'");
        var place = study.Entries.First(entry => entry.Key == "data").Place;
        var generator = code.Find<IGenerator>(
            data, "generator", script => new ScriptGenerator(script, data["timeout"]?.AsDuration("'timeout'")));
        var schema = new ParameterSchema(generator?.ParameterType ?? typeof(DataFileParameters))
        {
            Warn = inputs.Warn,
            Session = SessionKeys.Of(data, generator),
        };
        var design = ReadDesign(schema);
        if (generator is null && !NamesFile(data) && !NamesFile(study["grid"]) && !NamesFile(design?.Rows))
        {
            throw StudyDefinition.Missing(data, place, "'data'", "generator", "file", StudyCode.ScriptKey);
        }

        var owner = generator?.Name ?? "a data file";
        var settings = schema.Read(data, owner, generator is ScriptGenerator ? ScriptKeys : ["generator"], problems);
        var reader = new GridReader(schema, owner, taken: settings, fallbacks: settings);
        var factors = study["grid"] is ListNode listed ? WithoutCounts(listed) : study["grid"];
        var rows = design is null ? null : design with { Rows = WithoutCounts(design.Rows) };
        var grid = problems.Try(() => reader.Read(factors, rows), null);
        var counts = (design?.Rows ?? study["grid"] as ListNode)?.Values.Select(row => (row as MapNode)?[CountColumn]).ToList();
        return new DataDefinition(generator, schema, grid?.Beside(settings) ?? settings, grid, place)
        {
            Counts = counts?.Exists(count => count is not null) == true ? counts : null,
        };
    }

    private static ListNode WithoutCounts(ListNode rows) =>
        rows with { Values = [.. rows.Values.Select(row => (row as MapNode)?.Without(CountColumn) ?? row)] };

    private static bool NamesFile(Node? rows) => rows?.Items.Any(row => row is MapNode map && map["file"] is not null) == true;

    private DesignFile? ReadDesign(ParameterSchema schema) => study["design"] is { } design
        ? DesignFile.Read(design, [.. schema.Parameters.Select(parameter => parameter.Name)], inputs)
        : null;
}
