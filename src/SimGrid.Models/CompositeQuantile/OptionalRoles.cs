using SimGrid.Core;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>Stands in for the regions and the graph of data that have none.</summary>
internal static class OptionalRoles
{
    public const int MostRegionsWithoutGraph = 400;

    public static DataSet Filled(DataSet data)
    {
        if (data.Rows.Region.IsEmpty)
        {
            return data with
            {
                Regions = ["all"],
                Graph = new Graph(1, []),
                Rows = InOneRegion(data.Rows),
                Holdout = data.Holdout is { } held ? InOneRegion(held) : null,
            };
        }

        return data.Network is null ? data with { Graph = Complete(data.Regions.Count) } : data;
    }

    private static Observations InOneRegion(Observations rows) => rows with { Region = [.. new int[rows.Count]] };

    // An ICAR field on this graph is independent effects of one variance, less their mean.
    private static Graph Complete(int regions)
    {
        var edges = Enumerable.Range(0, regions)
            .SelectMany(to => Enumerable.Range(0, to).Select(from => new Edge(from, to, 1.0 / regions)));
        return new Graph(regions, [.. edges]);
    }
}
