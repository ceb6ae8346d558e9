using SimGrid.Core;
using SimGrid.Numerics.Graphs;
using static System.FormattableString;

namespace SimGrid.Models.SpatialClusters;

/// <summary>Names what is irregular in a panel: as a fault if it cannot be fitted, else as a warning.</summary>
internal static class PanelChecks
{
    private const int MostNamed = 5;

    public static IEnumerable<string> Faults(DataSet data, SpatialClustersParameters parameters)
    {
        if (data.Rows.Count == 0)
        {
            return ["there are no rows to fit"];
        }

        var panel = new Panel(data, parameters.Trend);
        if (parameters.Trend && panel.Lines.All(line => line.TimeSquares == 0))
        {
            return ["no region has rows at two times, which a trend needs; set trend to false"];
        }

        return parameters.Search == PartitionSearch.Mle ? LeastSquaresFaults(panel) : NoisePrior.Faults(panel, parameters);
    }

    public static IEnumerable<string> Warnings(Panel panel, SpatialClustersParameters parameters)
    {
        var data = panel.Data;
        if ((data.Roles & (DataRoles.Covariates | DataRoles.Trials | DataRoles.Exposure)) != 0)
        {
            yield return "the model uses no covariates, trials or exposure, and ignores those in the data";
        }

        if (Irregularities(panel).FirstOrDefault() is { } first)
        {
            yield return $"the panel is unbalanced, and each row counts once: {first}";
        }

        if (FirstRepeat(data) is { } repeat)
        {
            yield return $"repeated rows count as independent observations: {repeat}";
        }

        var unobserved = Regions(panel, line => line.Count == 0);
        if (unobserved.Length > 0)
        {
            yield return $"there are no rows for {Name(data, unobserved)}, whose estimates rest on neighbours and the prior";
        }

        if (parameters.Search != PartitionSearch.Mle && ConnectedParts.Of(data.Graph!) is { Length: > 1 } parts)
        {
            int[] cutOff = [.. parts.OrderByDescending(part => part.Length).Skip(1).SelectMany(part => part).Order()];
            yield return Invariant($"the graph has {parts.Length} components, which no cluster can span; ")
                + $"the largest leaves out {Name(data, cutOff)}";
        }
    }

    private static IEnumerable<string> LeastSquaresFaults(Panel panel)
    {
        var data = panel.Data;
        var unobserved = Regions(panel, line => line.Count == 0);
        if (unobserved.Length > 0)
        {
            yield return $"mle needs rows in every region, and there are none for {Name(data, unobserved)}";
        }

        foreach (var region in Regions(panel, line => panel.Trend && line.Count > 0 && line.TimeSquares == 0).Take(MostNamed))
        {
            var time = data.Rows.Time[data.Rows.Region.IndexOf(region)];
            yield return Invariant($"mle needs two times for a slope, and region '{data.Regions[region]}' has only time {time}");
        }
    }

    // Where a region that has rows departs from the commonest number of rows at a time.
    private static IEnumerable<string> Irregularities(Panel panel)
    {
        var data = panel.Data;
        var rows = data.Rows;
        var observed = Regions(panel, line => line.Count > 0);
        var periods = Enumerable.Range(0, rows.Count).GroupBy(row => rows.Time.IsEmpty ? 0 : rows.Time[row]);
        foreach (var period in periods.OrderBy(period => period.Key))
        {
            var counts = period.CountBy(row => rows.Region[row]).ToDictionary();
            var usual = observed.CountBy(counts.GetValueOrDefault).MaxBy(tally => (tally.Value, tally.Key)).Key;
            var when = rows.Time.IsEmpty ? "" : Invariant($" at time {period.Key}");
            foreach (var region in observed.Where(region => counts.GetValueOrDefault(region) != usual))
            {
                yield return $"region '{data.Regions[region]}' has {Rows(counts.GetValueOrDefault(region))}{when}, "
                    + $"where others have {Rows(usual)}";
            }
        }
    }

    private static string? FirstRepeat(DataSet data) => data.Rows.Region.Zip(data.Rows.Time)
        .CountBy(cell => cell)
        .Where(cell => cell.Value > 1)
        .OrderBy(cell => cell.Key)
        .Select(cell => Invariant($"region '{data.Regions[cell.Key.First]}' has {Rows(cell.Value)} at time {cell.Key.Second}"))
        .FirstOrDefault();

    private static int[] Regions(Panel panel, Func<RegionLine, bool> wanted) =>
        [.. Enumerable.Range(0, panel.Lines.Length).Where(region => wanted(panel.Lines[region]))];

    private static string Rows(int count) => count switch
    {
        0 => "no row",
        1 => "1 row",
        _ => Invariant($"{count} rows"),
    };

    private static string Name(DataSet data, int[] regions)
    {
        var noun = regions.Length == 1 ? "region" : "regions";
        var named = string.Join(", ", regions.Take(MostNamed).Select(region => $"'{data.Regions[region]}'"));
        var others = regions.Length > MostNamed ? Invariant($" and {regions.Length - MostNamed} more") : "";
        return $"{noun} {named}{others}";
    }
}
