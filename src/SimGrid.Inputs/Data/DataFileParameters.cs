using System.Diagnostics.CodeAnalysis;
using SimGrid.Core;
using SimGrid.Inputs.Tables;

namespace SimGrid.Inputs.Data;

public enum GraphComponent
{
    All,
    Largest,
}

public enum Adjacency
{
    Queen,
    Rook,
}

public enum MissingRows
{
    Error,
    Drop,
}

/// <summary>The keys of <c>data</c> when it names a user's file.</summary>
public sealed record DataFileParameters
{
    /// <summary>The value of <c>columns</c> that asks for every one.</summary>
    public const string AllColumns = "all";

    [Parameter("A table with a header (delimited text, Excel or Parquet), relative to the study file.")]
    public string? File { get; init; }

    [Parameter("The response column, which may be wrapped in log, sqrt, asinh, neg or scale. For scripts it may be text.")]
    public string? Response { get; init; }

    [Parameter("The covariate columns, with the same transforms. A column of text becomes indicators.")]
    public IReadOnlyList<string> Covariates { get; init; } = [];

    [Parameter("More columns for scripts, as they are in the file: a list, or all. All are given if there is no response.")]
    public IReadOnlyList<string> Columns { get; init; } = [];

    [Parameter("The column of region ids, read as text.")]
    public string? Region { get; init; }

    [Parameter("The regions' neighbours: an edge list, a matrix, a GAL or GWT file, GeoJSON or a shapefile.")]
    public string? Graph { get; init; }

    [Parameter("The attribute of the shapes that holds the ids; for other graphs, the column of the data that holds theirs.")]
    public string? GraphId { get; init; }

    [Parameter("Whether polygons are neighbours when they share a point, or only when they share a side.")]
    public Adjacency Contiguity { get; init; }

    [Parameter("GeoJSON or a shapefile of the regions, for the maps of a report when the graph has no shapes.")]
    public string? Shapes { get; init; }

    [Parameter("In place of a graph, for a table of street segments: the columns of their two junctions and their length.")]
    public SegmentColumns? Segments { get; init; }

    [Parameter(
        "For streets, the distance over which weights fall by a factor of e. Default: such that the median weight is 0.8.",
        Above = 0)]
    public double? WeightRange { get; init; }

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

    [Parameter("What to do with a row that has a missing value in a column that is used.")]
    public MissingRows Missing { get; init; }

    [Parameter("The decimal mark, if the file does not show it.")]
    [SuppressMessage("Naming", "CA1720", Justification = "It is the key that users write.")]
    public DecimalMark? Decimal { get; init; }

    [Parameter("The code page of text that is not Unicode, such as windows-1250 or shift_jis.")]
    public string? Encoding { get; init; }

    [Parameter("The sheet of a workbook, if several could be the table.")]
    public string? Sheet { get; init; }
}
