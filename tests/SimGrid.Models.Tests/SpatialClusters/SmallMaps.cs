using SimGrid.Core;
using SimGrid.Models.SpatialClusters;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.SpatialClusters;

/// <summary>Seeded random graphs, panels and settings, small enough for dense algebra or enumeration.</summary>
internal static class SmallMaps
{
    /// <summary>A weighted graph with cycles, and now and then islands or several components.</summary>
    public static Graph RandomGraph(int size, RandomStream random)
    {
        var pairs = new SortedSet<(int From, int To)>();
        for (var node = 1; node < size; node++)
        {
            for (var edges = random.Uniform() < 0.08 ? 0 : 1 + random.Index(3); edges > 0; edges--)
            {
                pairs.Add((random.Index(node), node));
            }
        }

        return new Graph(size, [.. pairs.Select(pair => new Edge(pair.From, pair.To, 0.5 + random.Uniform()))]);
    }

    /// <summary>A balanced panel at uneven times, whose lines fall in a few groups, with a later time held out.</summary>
    public static DataSet RandomPanel(int size, RandomStream random)
    {
        double[] times = [2001, 2002, 2004, 2005, 2009];
        var spread = 3 * random.Uniform();
        var rows = new List<(int, double, double)>();
        for (var region = 0; region < size; region++)
        {
            var level = spread * (random.Index(3) + (0.3 * random.Normal()));
            var slope = 0.3 * spread * (random.Index(2) + (0.3 * random.Normal()));
            rows.AddRange(times.Select(time => (region, time, level + (slope * (time - 2004)) + random.Normal())));
        }

        return Data(RandomGraph(size, random), rows);
    }

    /// <summary>
    /// As irregular as leaves intercepts and slopes apart: region 0 has no rows and region 1 has all its rows twice. Without a
    /// trend, rows
    /// are also missing at random.
    /// </summary>
    public static DataSet IrregularPanel(int size, bool trend, RandomStream random) => RandomPanel(size, random).Edit(rows => rows
        .Concat(rows.Where(row => row.Region == 1).Select(row => row with { Response = row.Response + random.Normal() }))
        .Where(row => row.Region != 0 && (trend || random.Index(3) > 0)));

    /// <summary>Region 0 has no rows, region 1 has only the last time, and the others lack rows at random.</summary>
    public static DataSet UnbalancedPanel(int size, RandomStream random) => RandomPanel(size, random)
        .Edit(rows => rows.Where(row => row.Region > 1 ? random.Index(4) > 0 : row is (1, 2009, _)));

    public static Particle RandomParticle(this ClusterPosterior posterior, RandomStream random) =>
        posterior.FromLabels(posterior.Spaces.Select(_ => Array.ConvertAll(posterior.Panel.Lines, _ => random.Index(5) / 2)));

    /// <summary>a1, a2, then b1 and b2 with a trend, then ν and λ.</summary>
    public static double[] Hyperparameters(this ClusterPosterior posterior) =>
    [
        .. posterior.Spaces.SelectMany(space => new[] { space.Coefficient.Within, space.Coefficient.Between }),
        posterior.Noise.Freedom,
        posterior.Noise.Scale,
    ];

    public static SpatialClustersParameters RandomSettings(bool trend, PartitionPrior prior, RandomStream random) => new()
    {
        Trend = trend,
        InterceptPrior = prior,
        SlopePrior = random.Index(4) == 0 ? (PartitionPrior)(1 - (int)prior) : prior,
        Rho = 0.5 + (0.45 * random.Uniform()),
        Concentration = Math.Exp(random.Normal()),
        ExpectedClusters = 1 + random.Index(5),
    };

    /// <summary>Regions are named r0, r1, ..., and each is held out at time 2012.</summary>
    public static DataSet Data(Graph graph, IReadOnlyList<(int Region, double Time, double Response)> rows) => new()
    {
        Graph = graph,
        Regions = [.. Enumerable.Range(0, graph.NodeCount).Select(region => $"r{region}")],
        Rows = new Observations
        {
            Labels = new NumberedLabels(rows.Count),
            Region = [.. rows.Select(row => row.Region)],
            Time = [.. rows.Select(row => row.Time)],
            Response = [.. rows.Select(row => row.Response)],
        },
        Holdout = new Observations
        {
            Labels = new NumberedLabels(graph.NodeCount),
            Region = [.. Enumerable.Range(0, graph.NodeCount)],
            Time = [.. Enumerable.Repeat(2012.0, graph.NodeCount)],
        },
    };

    /// <summary>The same map with other rows.</summary>
    public static DataSet Edit(
        this DataSet data,
        Func<IEnumerable<(int Region, double Time, double Response)>, IEnumerable<(int, double, double)>> change) =>
        Data(data.Graph!, [.. change(data.Rows.Region.Zip(data.Rows.Time, data.Rows.Response))]);

    public static ClusterPosterior Posterior(this DataSet data, SpatialClustersParameters parameters) =>
        new(new Panel(data, parameters.Trend), parameters);

    public static int[][] Labels(this Particle particle) => Array.ConvertAll(particle.Partitions, partition => partition.Labels);

    /// <summary>The log posterior of every particle whose clusters are connected.</summary>
    public static IEnumerable<double> EveryLogPosterior(this ClusterPosterior posterior)
    {
        var scores = posterior.Spaces.Select(space => Labellings(space.Graph.NodeCount)
            .Select(labels => (Groups: labels.Max() + 1, Partition: space.FromLabels(labels)))
            .Where(each => each.Partition.Clusters.Length == each.Groups)
            .Select(each => each.Partition.Score)
            .ToArray()).ToArray();
        var totals = scores.Length == 1 ? scores[0] : scores[0].SelectMany(a => scores[1].Select(b => a + b));
        return totals.Select(posterior.LogPosterior);
    }

    // Every partition of a set once, as labels that first appear in increasing order.
    private static IEnumerable<int[]> Labellings(int size) => size == 1
        ? [[0]]
        : Labellings(size - 1).SelectMany(head => Enumerable.Range(0, head.Max() + 2).Select(int[] (last) => [.. head, last]));
}
