using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.SpatialClusters;

/// <summary>
/// The exact posterior of intercepts and slopes together, given a particle and in units of σ². A coefficient, less its
/// prior's centre, is its cluster's mean plus its own deviation. Those are the unknowns, and their precision is sparse.
/// </summary>
internal sealed class CoupledLines
{
    private readonly Partition[] _partitions;
    private readonly int _regions;
    private readonly SparseFactor _factor;
    private readonly double[] _mean;

    public CoupledLines(ClusterPosterior posterior, Particle particle)
    {
        _partitions = particle.Partitions;
        _regions = posterior.Panel.Lines.Length;
        _mean = new double[(2 * _regions) + particle.ClusterCount];
        Penalty[] prior = [.. posterior.Spaces.SelectMany((space, j) => Prior(space, j, posterior.Parameters.Rho))];
        Penalty[] all = [.. prior, .. Likelihood(posterior)];

        foreach (var (terms, weight, value) in all)
        {
            Array.ForEach(terms, term => _mean[term.Unknown] += weight * value * term.Factor);
        }

        _factor = Factor(all);
        _factor.Solve(_mean);
        var squares = all.Sum(penalty => penalty.Weight * Math.Pow(penalty.Value - Sum(penalty.Terms, _mean), 2));
        Score = new ClusterScore(_factor.LogDeterminant - Factor(prior).LogDeterminant, squares, particle.Score.LogPrior);
    }

    public ClusterScore Score { get; }

    /// <summary>The means and variances by coefficient, then region, and each region's covariance of the two.</summary>
    public (double[][] Means, double[][] Variances, double[] Covariances) Moments()
    {
        double[][] means = [new double[_regions], new double[_regions]];
        double[][] variances = [new double[_regions], new double[_regions]];
        double[] covariances = new double[_regions], column = new double[_mean.Length];
        for (var region = 0; region < _regions; region++)
        {
            for (var j = 0; j < 2; j++)
            {
                var terms = Terms(j, region);
                Array.Clear(column);
                Array.ForEach(terms, term => column[term.Unknown] = 1);
                _factor.Solve(column);
                means[j][region] = Sum(terms, _mean);
                variances[j][region] = Sum(terms, column);
            }

            covariances[region] = Sum(Terms(0, region), column);
        }

        return (means, variances, covariances);
    }

    private static double Sum(Term[] terms, double[] unknowns) => terms.Sum(term => term.Factor * unknowns[term.Unknown]);

    private IEnumerable<Penalty> Prior(PartitionSpace space, int j, double rho)
    {
        var (labels, coefficient) = (_partitions[j].Labels, space.Coefficient);
        foreach (var (from, to, weight) in space.Graph.Edges().Where(edge => labels[edge.From] == labels[edge.To]))
        {
            yield return new([new(Deviation(j, from), 1), new(Deviation(j, to), -1)], weight * rho / coefficient.Within);
        }

        for (var region = 0; region < _regions; region++)
        {
            yield return new([new(Deviation(j, region), 1)], (1 - rho) / coefficient.Within);
        }

        for (var cluster = 0; cluster < _partitions[j].Clusters.Length; cluster++)
        {
            yield return new([new(ClusterMean(j, cluster), 1)], 1 / coefficient.Between);
        }
    }

    // A region's mean response and its least-squares slope are independent.
    private IEnumerable<Penalty> Likelihood(ClusterPosterior posterior)
    {
        var (intercept, slope) = (posterior.Spaces[0].Coefficient.Centre, posterior.Spaces[1].Coefficient.Centre);
        foreach (var (region, line) in posterior.Panel.Lines.Index())
        {
            var mean = line.Mean - intercept - (line.MeanTime * slope);
            yield return new([.. Terms(0, region), .. Terms(1, region, line.MeanTime)], line.Count, mean);
            yield return new(Terms(1, region), line.TimeSquares, line.Slope - slope);
        }
    }

    private SparseFactor Factor(Penalty[] penalties) => new(
        _mean.Length,
        from penalty in penalties
        from row in penalty.Terms
        from column in penalty.Terms
        select (row.Unknown, column.Unknown, penalty.Weight * row.Factor * column.Factor));

    private Term[] Terms(int j, int region, double factor = 1) =>
        [new(Deviation(j, region), factor), new(ClusterMean(j, _partitions[j].Labels[region]), factor)];

    private int Deviation(int j, int region) => (j * _regions) + region;

    private int ClusterMean(int j, int cluster) => (2 * _regions) + (j * _partitions[0].Clusters.Length) + cluster;

    private readonly record struct Term(int Unknown, double Factor);

    // Weight times (value - the sum of the terms)², in -2σ² times the log density.
    private readonly record struct Penalty(Term[] Terms, double Weight, double Value = 0);
}
