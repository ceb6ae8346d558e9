using System.Globalization;
using SimGrid.Core;
using SimGrid.Models.SpatialClusters;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Tests;

/// <summary>Violent crime by census tract, with 2018 held out, and the published top partitions.</summary>
internal sealed class Philadelphia
{
    public const string CrimeFile = "data/philadelphia/crime.csv";

    private readonly string _folder;

    public Philadelphia(string crimePath)
    {
        _folder = Path.GetDirectoryName(crimePath)!;
        var years = Read("crime.csv").ToLookup(row => row[1] == "2018");
        string[] tracts = [.. years[true].Select(row => row[0])];
        var index = tracts.Index().ToDictionary(tract => tract.Item, tract => tract.Index);
        var graph = new Graph(tracts.Length, [.. Read("adjacency.csv").Select(row => new Edge(index[row[0]], index[row[1]]))]);
        Data = new DataSet { Rows = Rows(heldOut: false), Holdout = Rows(heldOut: true), Regions = tracts, Graph = graph };
        HeldOut = [.. years[true].Select(Response)];

        Observations Rows(bool heldOut) => new()
        {
            Labels = new NumberedLabels(years[heldOut].Count()),
            Region = [.. years[heldOut].Select(row => index[row[0]])],
            Time = [.. years[heldOut].Select(row => Number(row[1]))],
            Response = heldOut ? [] : [.. years[heldOut].Select(Response)],
        };
    }

    /// <summary>The priors of the intercepts and of the slopes, as the reference files name them.</summary>
    public static IReadOnlyList<string> Priors { get; } = ["ep-ep", "ep-uniform", "uniform-ep", "uniform-uniform"];

    public DataSet Data { get; }

    public double[] HeldOut { get; }

    public static SpatialClustersParameters Settings(string priors) => new()
    {
        Priors = SimGrid.Models.Priors.Paper,
        Rho = 0.8,
        ExpectedClusters = 6,
        Concentration = 5,
        InterceptPrior = priors.StartsWith("ep", StringComparison.Ordinal) ? PartitionPrior.EwensPitman : PartitionPrior.Uniform,
        SlopePrior = priors.EndsWith("ep", StringComparison.Ordinal) ? PartitionPrior.EwensPitman : PartitionPrior.Uniform,
    };

    /// <summary>The labels of the intercepts' clusters, then of the slopes'.</summary>
    public int[][] Published(string priors)
    {
        var rows = Read("published-partitions.csv").Where(row => row[0] == priors).ToDictionary(row => row[1]);
        return [Labels(2), Labels(3)];

        int[] Labels(int column) => [.. Data.Regions.Select(tract => (int)Number(rows[tract][column]))];
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double Response(string[] row) => Math.Asinh(Number(row[2]));

    private IEnumerable<string[]> Read(string file) =>
        File.ReadLines(Path.Combine(_folder, file)).Skip(1).Select(line => line.Split(','));
}
