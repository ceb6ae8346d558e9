using System.Globalization;
using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Planning;

/// <summary>
/// Says which random numbers a scenario and a method get. That follows from the seed and the values of parameters. Labels, order
/// and defaults stay out, so a study can grow or be renamed for free. So does a user's own code, so an edit keeps the draws.
/// Users have published what these streams gave, so none may change.
/// </summary>
internal static class Streams
{
    private static readonly Key Preparing = Key.Of("prepare");

    public static Key Generated(long seed, IGenerator generator, IEnumerable<Setting> settings) =>
        Key.Of(["generator", Text(seed), .. Parts(generator, settings)]);

    /// <summary>Hashes the data as models see them, so that editing an unused column or moving the file costs nothing.</summary>
    public static Key Loaded(long seed, Sample sample) =>
        Key.Of(new[] { "file", Text(seed) }.Concat(Columns(sample).Where(column => column.Values.Any())
            .SelectMany(column => new[] { column.Name, Key.Of(column.Values).ToString() })));

    /// <summary>For the scenarios of a file that have these settings in common. The others may change the data.</summary>
    public static Key FileDraws(long seed, IEnumerable<Setting> settings) =>
        Key.Of(["file draws", Text(seed), .. Pairs(settings)]);

    public static Key Prepare(Key scenario) => scenario.With(Preparing);

    public static Key Method(IModel model, IEnumerable<Setting> settings) => Key.Of(["model", .. Parts(model, settings)]);

    public static Key Tuned(Key method, TuningPlan tuning) => method.With(
        Key.Of(
            tuning.Describe().OrderBy(part => part.Key, StringComparer.Ordinal)
                .SelectMany(part => new[] { part.Key, part.Value })));

    private static string Text(long number) => number.ToString(CultureInfo.InvariantCulture);

    private static IEnumerable<string> Parts(IComponent component, IEnumerable<Setting> settings) =>
        StudyCode.IsOwn(component) ? Pairs(settings) : [component.Name, $"{component.Version}", .. Pairs(settings)];

    private static IEnumerable<string> Pairs(IEnumerable<Setting> settings) =>
        ParameterSchema.Changed(settings).SelectMany(pair => new[] { pair.Key, pair.Value });

    // An empty column adds nothing, so a role that is added to data sets later leaves existing keys alone.
    private static IEnumerable<(string Name, IEnumerable<string> Values)> Columns(Sample sample) =>
    [
        .. Columns("rows", sample.Data.Rows),
        .. sample.Data.Holdout is { } holdout ? Columns("holdout", holdout) : [],
        ("regions", sample.Data.Regions),
        ("graph",
            sample.Data.Network?.Whole.Edges().Select(edge => $"{edge.From} {edge.To} {Scalars.Canonical(edge.Weight)}") ?? []),
        .. sample.Truth.Select(truth => ($"truth {truth.Name}", truth.Values.Select(Scalars.Canonical))),
    ];

    private static IEnumerable<(string Name, IEnumerable<string> Values)> Columns(string part, Observations rows) =>
    [
        ($"{part} labels", rows.Labels),
        ($"{part} response", rows.Response.Select(Scalars.Canonical)),
        ($"{part} region", rows.Region.Select(region => Text(region))),
        ($"{part} time", rows.Time.Select(Scalars.Canonical)),
        ($"{part} trials", rows.Trials.Select(Scalars.Canonical)),
        ($"{part} exposure", rows.Exposure.Select(Scalars.Canonical)),
        .. rows.Covariates.Select(
            covariate => ($"{part} covariate {covariate.Name}", covariate.Values.Select(Scalars.Canonical))),
        .. rows.Columns.Where(column => column is { Role: null } or { Role: "response", Kind: ColumnKind.Factor })
            .Select(column => ($"{part} column {column.Name}", Cells(column))),
    ];

    private static IEnumerable<string> Cells(Column column) =>
        new[] { $"{column.Kind} {column.Class} {Text(column.Levels.Count)}" }
            .Concat(column.Levels)
            .Concat(column.Values.Select(Scalars.Canonical));
}
