using SimGrid.Core;

namespace SimGrid.Studies;

public enum GraphComponent
{
    All,
    Largest,
}

/// <summary>The keys of <c>data</c> when it names a user's file.</summary>
public sealed record DataFileParameters
{
    [Parameter("A CSV file with a header, relative to the study file.")]
    public string? File { get; init; }

    [Parameter("The response column, which may be wrapped in log, sqrt, asinh, neg or scale.")]
    public string? Response { get; init; }

    [Parameter("The covariate columns, with the same transforms. A column of text becomes indicators.")]
    public IReadOnlyList<string> Covariates { get; init; } = [];

    [Parameter("The column of region ids, read as text.")]
    public string? Region { get; init; }

    [Parameter("A CSV edge list of the regions: from,to or from,to,weight.")]
    public string? Graph { get; init; }

    [Parameter("In place of a graph, for a table of street segments: the columns of their two junctions and their length.")]
    public SegmentColumns? Segments { get; init; }

    [Parameter("Keep all regions, or only those in the graph's largest connected part.")]
    public GraphComponent Component { get; init; }

    [Parameter("Rows whose regions leave the data but still connect their neighbours, by Kron reduction.")]
    public RowFilter? Marginalize { get; init; }

    [Parameter("The numeric column of times.")]
    public string? Time { get; init; }

    [Parameter("The column of binomial trials.")]
    public string? Trials { get; init; }

    [Parameter("The column of Poisson exposures.")]
    public string? Exposure { get; init; }

    [Parameter("Rows kept from the fit and scored as the target 'prediction'.")]
    public RowFilter? Holdout { get; init; }
}
