using SimGrid.Numerics.Graphs;

namespace SimGrid.Core;

/// <summary>Everything a model may see. It is shared between methods and threads, so it never changes.</summary>
public sealed record DataSet
{
    /// <summary>The rows to fit.</summary>
    public required Observations Rows { get; init; }

    /// <summary>
    /// Rows kept from the fit, without their responses, or null. A model predicts them as the target
    /// <c>prediction</c>, whose elements are their <see cref="Observations.Labels"/>.
    /// </summary>
    public Observations? Holdout { get; init; }

    /// <summary>The ids of the regions. <see cref="Observations.Region"/> and the graph's nodes index this list.</summary>
    public IReadOnlyList<string> Regions { get; init; } = [];

    /// <summary>Which regions are neighbours, or null. If some nodes were marginalised, this writes out the reduction.</summary>
    public Graph? Graph
    {
        get => Network?.Reduced;
        init => Network = value is null ? null : new Network(value, value.NodeCount);
    }

    /// <summary>The same graph with any marginalised nodes still in it, which keeps it sparse.</summary>
    public Network? Network { get; init; }

    /// <summary>For each region, the space that a generator drew its covariates from. Empty where that is not known.</summary>
    public IReadOnlyList<Box> CovariateSpaces { get; init; } = [];

    /// <summary>A point for each region, by which a report can map a simulated study. Empty if there are none.</summary>
    public IReadOnlyList<(double X, double Y)> Sites { get; init; } = [];

    /// <summary>The roles that these data fill.</summary>
    public DataRoles Roles =>
        (Network is null ? 0 : DataRoles.Graph)
        | (Rows.Region.IsEmpty ? 0 : DataRoles.Region)
        | (Rows.Time.IsEmpty ? 0 : DataRoles.Time)
        | (Rows.Trials.IsEmpty ? 0 : DataRoles.Trials)
        | (Rows.Exposure.IsEmpty ? 0 : DataRoles.Exposure)
        | (Rows.Covariates.Count == 0 ? 0 : DataRoles.Covariates);
}
