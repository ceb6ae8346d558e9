using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.SpatialClusters;

/// <summary>
/// One step of iterated local search: a random patch of regions is reassigned whatever that costs, and then repaired by
/// uphill moves that spread from it. So two clusters can join across regions that neither would take one at a time.
/// </summary>
internal sealed class PatchKick(ClusterPosterior posterior, PartitionMoves[] moves, RandomStream random)
{
    private const int LeastPatch = 2;
    private const int MostPatch = 40;

    // A partition's own labels are never negative.
    private const int NewLabel = -1;

    private readonly Graph _graph = posterior.Panel.Data.Graph!;

    private enum Fate
    {
        Islands,
        NewCluster,
        CentresCluster,
        LargestNearby,
    }

    /// <summary>Where the repair ends, which may be below the start.</summary>
    public Particle From(Particle start)
    {
        var (coefficient, cluster) = DrawCluster(start);
        var patch = DrawPatch(centre: cluster.Members[random.Index(cluster.Members.Length)]);
        var partition = start.Partitions[coefficient];
        var labels = Reassign(partition, patch);

        Partition[] partitions = [.. start.Partitions];
        partitions[coefficient] = posterior.Spaces[coefficient].FromLabels(labels);
        var pending = new List<int>();
        foreach (var region in patch.Where(region => labels[region] != partition.Labels[region]))
        {
            AddWithNeighbours(pending, region);
        }

        return Repair(posterior.Evaluate(partitions), coefficient, pending, start);
    }

    // All clusters are equally likely, so that kicks fall where the map is most broken up.
    private (int Coefficient, Cluster Cluster) DrawCluster(Particle particle)
    {
        var index = random.Index(particle.ClusterCount);
        var coefficient = 0;
        while (index >= particle.Partitions[coefficient].Clusters.Length)
        {
            index -= particle.Partitions[coefficient].Clusters.Length;
            coefficient++;
        }

        return (coefficient, particle.Partitions[coefficient].Clusters[index]);
    }

    // Connected, with the centre first. Its size is uniform on the log scale.
    private List<int> DrawPatch(int centre)
    {
        var size = (int)(LeastPatch * Math.Pow((double)MostPatch / LeastPatch, random.Uniform()));
        List<int> patch = [centre];
        List<int> frontier = [.. _graph.Neighbours(centre)];
        while (patch.Count < size && frontier.Count > 0)
        {
            var region = TakeAny(frontier);
            if (!patch.Contains(region))
            {
                patch.Add(region);
                frontier.AddRange(_graph.Neighbours(region));
            }
        }

        return patch;
    }

    private int[] Reassign(Partition partition, List<int> patch)
    {
        var fate = (Fate)random.Index(Enum.GetValues<Fate>().Length);
        var inLargest = WithNeighbours(patch).MaxBy(region => partition.ClusterOf(region).Members.Length);
        int[] labels = [.. partition.Labels];
        foreach (var region in patch)
        {
            labels[region] = fate switch
            {
                Fate.Islands => NewLabel - region,
                Fate.NewCluster => NewLabel,
                Fate.CentresCluster => partition.Labels[patch[0]],
                _ => partition.Labels[inLargest],
            };
        }

        return labels;
    }

    // A repair that has only undone the kick stops there.
    private Particle Repair(Particle particle, int coefficient, List<int> pending, Particle start)
    {
        while (pending.Count > 0 && !particle.SameAs(start))
        {
            var region = TakeAny(pending);
            if (BestUphill(particle, coefficient, region) is { } move)
            {
                particle = posterior.After(particle, coefficient, move);
                AddWithNeighbours(pending, region);
            }
        }

        return particle;
    }

    private Move? BestUphill(Particle particle, int coefficient, int region)
    {
        var partition = particle.Partitions[coefficient];
        var ofRegion = moves[coefficient].OfRegion(partition, region);
        var merges = moves[coefficient].Merges(partition, partition.ClusterOf(region));
        Move? best = null;
        var height = particle.LogPosterior + Particle.LeastGain;
        foreach (var move in ofRegion.Concat(merges))
        {
            var reached = posterior.LogPosterior(particle.Score + move.Change);
            if (reached > height)
            {
                best = move;
                height = reached;
            }
        }

        return best;
    }

    private List<int> WithNeighbours(List<int> patch)
    {
        var regions = new List<int>();
        patch.ForEach(region => AddWithNeighbours(regions, region));
        return regions;
    }

    private void AddWithNeighbours(List<int> regions, int centre)
    {
        foreach (var region in (ReadOnlySpan<int>)[centre, .. _graph.Neighbours(centre)])
        {
            if (!regions.Contains(region))
            {
                regions.Add(region);
            }
        }
    }

    private int TakeAny(List<int> regions)
    {
        var index = random.Index(regions.Count);
        var region = regions[index];
        regions.RemoveAt(index);
        return region;
    }
}
