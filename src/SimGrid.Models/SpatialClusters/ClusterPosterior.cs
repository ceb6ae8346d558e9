using MathNet.Numerics;

namespace SimGrid.Models.SpatialClusters;

/// <summary>The posterior of the partitions, with the coefficients and σ² integrated out. It serves one fit.</summary>
internal sealed class ClusterPosterior
{
    private readonly double _priorSquares;
    private readonly double _logConstant;

    public ClusterPosterior(Panel panel, SpatialClustersParameters parameters, int cacheBytes = ClusterCache.DefaultCapacity)
        : this(panel, parameters, Coefficient.Of(panel, parameters, NoisePrior.From(panel, parameters)), cacheBytes)
    {
    }

    private ClusterPosterior(Panel panel, SpatialClustersParameters parameters, Coefficient[] coefficients, int cacheBytes)
    {
        Panel = panel;
        Parameters = parameters;
        Noise = NoisePrior.From(panel, parameters);
        Spaces = Array.ConvertAll(coefficients, each => new PartitionSpace(panel.Data.Graph!, each, parameters, cacheBytes));
        Freedom = Noise.Freedom + panel.Data.Rows.Count;
        _priorSquares = Noise.Freedom * Noise.Scale;
        _logConstant = SpecialFunctions.GammaLn(Freedom / 2) - SpecialFunctions.GammaLn(Noise.Freedom / 2)
            - (panel.Data.Rows.Count / 2.0 * Math.Log(Math.PI * _priorSquares));
    }

    public Panel Panel { get; }

    public SpatialClustersParameters Parameters { get; }

    public NoisePrior Noise { get; }

    /// <summary>In the order of <see cref="Particle.Partitions"/>.</summary>
    public PartitionSpace[] Spaces { get; }

    /// <summary>The degrees of freedom of the posterior of σ², and so of the coefficients' t distributions.</summary>
    public double Freedom { get; }

    /// <summary>The multivariate t density of the responses.</summary>
    public double LogMarginalLikelihood(ClusterScore score) =>
        _logConstant - (score.LogDeterminant / 2)
        - (Freedom / 2 * Math.Log(1 + ((Panel.Residual + score.Squares) / _priorSquares)));

    public double LogPosterior(ClusterScore score) => LogMarginalLikelihood(score) + score.LogPrior;

    /// <summary>The scale of the posterior of σ².</summary>
    public double NoiseVariance(ClusterScore score) => (_priorSquares + Panel.Residual + score.Squares) / Freedom;

    /// <summary>The posterior with other variances within clusters, one for each space, and all else the same.</summary>
    public ClusterPosterior WithWithin(double[] variances) => new(
        Panel,
        Parameters,
        [.. Spaces.Zip(variances, (space, variance) => space.Coefficient with { Within = variance })],
        ClusterCache.DefaultCapacity);

    public Particle Evaluate(Partition[] partitions)
    {
        var score = partitions.Aggregate(default(ClusterScore), (sum, partition) => sum + partition.Score);
        return new Particle(partitions, score, LogPosterior(score));
    }

    public Particle FromLabels(IEnumerable<int[]> labels) =>
        Evaluate([.. Spaces.Zip(labels, (space, its) => space.FromLabels(its))]);

    /// <summary>
    /// A particle of any posterior on the same map, with its exact score under this one. The search's scores are sums over
    /// clusters, so in a coupled panel they leave out the correlation between a region's intercept and its slope.
    /// </summary>
    public Particle Rescore(Particle particle)
    {
        var scored = FromLabels(particle.Partitions.Select(partition => partition.Labels));
        var score = Panel.IsCoupled ? new CoupledLines(this, scored).Score : scored.Score;
        return new Particle(scored.Partitions, score, LogPosterior(score));
    }

    public Particle After(Particle particle, int coefficient, Move move) =>
        Evaluate([.. particle.Partitions.Select((partition, i) => i == coefficient ? partition.After(move) : partition)]);
}
