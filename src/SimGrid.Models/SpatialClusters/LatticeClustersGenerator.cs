using SimGrid.Core;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.SpatialClusters;

internal sealed record LatticeClustersParameters
{
    [Parameter("Distance between the clusters' means (Delta). At 0 every intercept is exactly 0.", AtLeast = 0)]
    public double Separation { get; init; } = 2;

    [Parameter("Regions along each side; the clusters are scaled to fit.", AtLeast = 10, AtMost = 300)]
    public int Side { get; init; } = 20;

    [Parameter("Observations of each region, at times 1, 2, ...", AtLeast = 1, AtMost = 1000)]
    public int Periods { get; init; } = 12;

    [Parameter("Standard deviation of the noise.", AtLeast = 0)]
    public double Sigma { get; init; } = 1;

    [Parameter("Spatial dependence of the intercepts within a cluster.", AtLeast = 0, Below = 1)]
    public double Rho { get; init; } = 0.95;

    [Parameter("Variance scale of the CAR within a cluster (tau squared).", AtLeast = 0)]
    public double CarVariance { get; init; } = 0.2;
}

/// <summary>The simulation design of Balocchi, Deshpande, George and Jensen (2019), section 4 and appendix B.</summary>
internal sealed class LatticeClustersGenerator : Generator<LatticeClustersParameters>
{
    private enum Block
    {
        West,
        Cross,
        NorthEast,
        SouthEast,
    }

    public override string Name => "lattice-clusters";

    public override int Version => 1;

    public override string Summary => "A panel on a square lattice, with intercepts that vary smoothly within four clusters.";

    public override IReadOnlyList<TargetDescription> Targets { get; } =
    [
        new(ClusterTargets.Intercept, "Each region's true mean; regions are numbered from 1, row by row."),
        new(ClusterTargets.InterceptPartition, "The four clusters, at every separation."),
    ];

    public override DataRoles Provides(LatticeClustersParameters parameters) =>
        DataRoles.Region | DataRoles.Time | DataRoles.Graph;

    public override Sample Generate(LatticeClustersParameters parameters, RandomStream random)
    {
        var side = parameters.Side;
        var periods = parameters.Periods;
        var graph = Graph.Lattice(side, side);
        Block[] blocks = [.. Enumerable.Range(0, side * side).Select(region => BlockOf(region, side))];
        var intercepts = parameters.Separation == 0 ? new double[blocks.Length] : Intercepts(graph, blocks, parameters, random);
        var indices = Enumerable.Range(0, blocks.Length * periods);
        var rows = new Observations
        {
            Labels = new NumberedLabels(blocks.Length * periods),
            Region = [.. indices.Select(row => row / periods)],
            Time = [.. indices.Select(row => (row % periods) + 1.0)],
            Response = [.. indices.Select(row => intercepts[row / periods] + (parameters.Sigma * random.Normal()))],
        };
        var regions = new NumberedLabels(blocks.Length);
        var data = new DataSet
        {
            Rows = rows,
            Regions = regions,
            Graph = graph,
            Sites = [.. blocks.Select((_, region) => ((double)(region % side), (double)(side - (region / side))))],
        };
        Target[] truth =
        [
            Target.Vector(ClusterTargets.Intercept, regions, intercepts),
            Target.Partition(ClusterTargets.InterceptPartition, regions, Array.ConvertAll(blocks, block => (int)block)),
        ];
        return new Sample(data, truth);
    }

    // The design is drawn on 20 x 20 cells. A region takes the block of the cell that holds its centre.
    private static Block BlockOf(int region, int side)
    {
        return (Cell(region / side), Cell(region % side)) switch
        {
            (8 or 11, 4 or 5) or (9 or 10, >= 3 and <= 6) => Block.Cross,
            (_, < 10) => Block.West,
            ( < 10, _) => Block.NorthEast,
            _ => Block.SouthEast,
        };

        int Cell(int index) => ((2 * index) + 1) * 10 / side;
    }

    private static double[] Intercepts(Graph graph, Block[] blocks, LatticeClustersParameters parameters, RandomStream random)
    {
        var intercepts = new double[blocks.Length];
        var precision = new SubgraphCholesky(graph);
        foreach (var cluster in Enumerable.Range(0, blocks.Length).GroupBy(region => blocks[region]))
        {
            int[] members = [.. cluster];
            var sign = cluster.Key switch
            {
                Block.West => -1,
                Block.NorthEast => 1,
                _ => 0,
            };
            var mean = parameters.Separation * sign;
            var draws = Array.ConvertAll(members, _ => random.Normal());
            precision.Factor(members, parameters.Rho, Array.ConvertAll(members, _ => 1 - parameters.Rho));
            precision.Correlate(draws);
            for (var i = 0; i < members.Length; i++)
            {
                intercepts[members[i]] = mean + (Math.Sqrt(parameters.CarVariance) * draws[i]);
            }
        }

        return intercepts;
    }
}
