using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The constraints suit a connected graph, and the priors suit regions that are somewhat alike.</summary>
internal static class SpatiotemporalWarnings
{
    private const int LeastRowsOfRegion = 3;

    public static IEnumerable<string> Of(CellLayout layout)
    {
        var parts = ConnectedParts.Of(layout.Space).Length;
        if (parts > 1)
        {
            yield return $"the graph has {parts} parts; spatial effects sum to 0 in each, "
                + "so the parts share one level and an island has none";
        }

        string[] apart = [.. layout.Data.Regions.Where((_, region) => IsTakenForOutliers(layout, region))];
        if (apart.Length > 0)
        {
            yield return $"most rows of region '{apart[0]}' lie so far to one side that they are taken for outliers; "
                + "if its level is real, give it an indicator covariate";
        }
    }

    private static bool IsTakenForOutliers(CellLayout layout, int region)
    {
        var (first, end) = layout.RowsOfRegion(region);
        var sides = Enumerable.Range(first, end - first).Sum(row => Math.Sign(layout.Observed[row] - layout.Response[row]));
        return end - first >= LeastRowsOfRegion && 2 * Math.Abs(sides) > end - first;
    }
}
