using SimGrid.Numerics.Clustering;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.SpatialClusters;

/// <summary>Where climbs begin: k-means partitions of the least-squares estimates (Balocchi et al. 2019, section 5).</summary>
internal sealed class ParticleStarts
{
    // By default a small map, where a climb costs little, gets enough starts to hold this many regions in all.
    private const int RegionBudget = 500;

    private readonly ClusterPosterior _posterior;
    private readonly RandomStream _random;
    private readonly Particle[] _candidates;

    public ParticleStarts(ClusterPosterior posterior, RandomStream random)
    {
        _posterior = posterior;
        _random = random;
        var parameters = posterior.Parameters;
        var regions = posterior.Panel.Lines.Length;
        Count = parameters.Starts ?? Math.Max(parameters.Particles, RegionBudget / regions);
        IEnumerable<Partition[]> pairs = [[]];
        foreach (var space in posterior.Spaces)
        {
            var kMeans = new LineKMeans(space.RoughEstimates(), parameters.StartGroups ?? Coefficient.DefaultClusters(regions));
            Partition[] choices = [.. Enumerable.Range(1, kMeans.MostGroups).Select(k => space.FromLabels(kMeans.Labels(k)))];
            pairs = pairs.SelectMany(pair => choices.Select(Partition[] (choice) => [.. pair, choice]));
        }

        _candidates = [.. pairs.Select(posterior.Evaluate)];
    }

    /// <summary>How many starts the search climbs from.</summary>
    public int Count { get; }

    /// <summary>A draw in proportion to the posterior: the largest log weight after adding Gumbel noise.</summary>
    public Particle Draw() => _candidates.MaxBy(candidate => candidate.LogPosterior - Math.Log(_random.Exponential()))!;

    /// <summary>
    /// A start with regions reassigned at random, the more of them the higher its number. One candidate usually has all
    /// the posterior, and climbs from it alone end close together, far below the best modes.
    /// </summary>
    public Particle Scrambled(int number)
    {
        var share = _posterior.Parameters.Scramble * number / Count;
        var start = share > 0 && number % 2 == 0 ? _candidates[_random.Index(_candidates.Length)] : Draw();
        return _posterior.FromLabels(start.Partitions.Select(partition => Scramble(partition, share)));
    }

    // The chosen regions become islands, and then half of them join a random neighbour.
    private int[] Scramble(Partition partition, double share)
    {
        var graph = _posterior.Panel.Data.Graph!;

        // A chosen region's label is negative, and its own.
        int[] labels = [.. partition.Labels.Select((label, region) => _random.Uniform() < share ? ~region : label)];
        for (var region = 0; region < labels.Length; region++)
        {
            if (labels[region] < 0 && graph.Degree(region) > 0 && _random.Index(2) == 0)
            {
                var neighbour = graph.Neighbours(region)[_random.Index(graph.Degree(region))];
                labels[region] = labels[neighbour];
            }
        }

        return labels;
    }
}
