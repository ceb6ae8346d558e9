namespace SimGrid.Models.SpatialClusters;

/// <summary>The three terms of the log posterior that are sums over clusters.</summary>
internal readonly record struct ClusterScore(double LogDeterminant, double Squares, double LogPrior)
{
    public static ClusterScore operator +(ClusterScore a, ClusterScore b) =>
        new(a.LogDeterminant + b.LogDeterminant, a.Squares + b.Squares, a.LogPrior + b.LogPrior);

    public static ClusterScore operator -(ClusterScore a, ClusterScore b) =>
        new(a.LogDeterminant - b.LogDeterminant, a.Squares - b.Squares, a.LogPrior - b.LogPrior);

    public static ClusterScore Sum(Cluster[] clusters)
    {
        ClusterScore sum = default;
        foreach (var cluster in clusters)
        {
            sum += cluster.Score;
        }

        return sum;
    }
}

/// <summary>A connected set of regions. All that it holds is a function of its members alone.</summary>
internal sealed class Cluster(int[] members, ClusterScore score, double grandMean)
{
    /// <summary>In increasing order.</summary>
    public int[] Members => members;

    public ClusterScore Score => score;

    /// <summary>The posterior mean of the cluster's mean, less the prior's centre.</summary>
    public double GrandMean => grandMean;

    /// <summary>Kept by <see cref="ClusterSplits"/> once it has been asked.</summary>
    public (int[] Low, int[] High)? Tails { get; set; }

    /// <summary>Kept by <see cref="ClusterSplits"/> once it has been asked.</summary>
    public int[][][]? Splits { get; set; }
}
