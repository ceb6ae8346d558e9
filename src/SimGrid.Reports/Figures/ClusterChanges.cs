namespace SimGrid.Reports.Figures;

/// <summary>Which regions two partitions cluster differently, whatever the clusters' numbers.</summary>
internal static class ClusterChanges
{
    /// <summary>
    /// Clusters are paired one to one, those that share most regions first. A region has changed unless its two clusters are a
    /// pair. So a split marks its smaller piece, and a merge the smaller cluster.
    /// </summary>
    public static bool[] Between(double[] first, double[] second)
    {
        var partners = new Dictionary<double, double>();
        var taken = new HashSet<double>();
        var overlaps = first.Zip(second).Where(pair => !double.IsNaN(pair.First)).CountBy(pair => pair);
        foreach (var ((ours, theirs), _) in overlaps.OrderByDescending(overlap => overlap.Value))
        {
            if (!partners.ContainsKey(ours) && taken.Add(theirs))
            {
                partners[ours] = theirs;
            }
        }

        return [.. first.Zip(second, HasChanged)];

        // NaN is a shape that is no region of the data.
        bool HasChanged(double ours, double theirs) =>
            !double.IsNaN(ours) && partners.GetValueOrDefault(ours, double.NaN) != theirs;
    }
}
