namespace SimGrid.Models.SpatialClusters;

/// <summary>
/// The moves of the search in one partition (Balocchi et al. 2019, section 3.2). Whatever a move leaves disconnected
/// becomes a cluster for each of its parts.
/// </summary>
internal sealed class PartitionMoves(PartitionSpace space, SpatialClustersParameters parameters)
{
    private readonly ClusterSplits _splits = new(space, parameters);

    /// <summary>Makes a region an island, if it is in a tail of its cluster.</summary>
    public IEnumerable<Move> Island(Partition partition, int region)
    {
        var cluster = partition.ClusterOf(region);
        var (low, high) = _splits.Tails(cluster);
        var isInTail = low.Contains(region) || high.Contains(region);
        return cluster.Members.Length > 1 && isInTail ? [Isolate(cluster, region)] : [];
    }

    /// <summary>Every move of one region: to a cluster of its own, and to each adjacent cluster.</summary>
    public IEnumerable<Move> OfRegion(Partition partition, int region)
    {
        var cluster = partition.ClusterOf(region);
        if (cluster.Members.Length > 1)
        {
            yield return Isolate(cluster, region);
        }

        foreach (var neighbour in Adjacent(partition, [region]))
        {
            yield return Transfer([region], cluster, neighbour);
        }
    }

    /// <summary>Merges a cluster with each adjacent one that is no smaller.</summary>
    public IEnumerable<Move> Merges(Partition partition, Cluster cluster) => Adjacent(partition, cluster.Members)
        .Where(other => other.Members.Length >= cluster.Members.Length)
        .Select(other => Transfer(cluster.Members, cluster, other));

    /// <summary>The border, merge and split-merge moves of a cluster.</summary>
    public IEnumerable<Move> OfCluster(Partition partition, Cluster cluster)
    {
        // A pair is tried from its smaller side, so that a large cluster's step does not grow with its many neighbours.
        foreach (var other in Adjacent(partition, cluster.Members).Where(other => other.Members.Length >= cluster.Members.Length))
        {
            yield return Transfer(cluster.Members, cluster, other);
            yield return Transfer(Border(partition, cluster, other), cluster, other);
            yield return Transfer(Border(partition, other, cluster), other, cluster);
        }

        foreach (var move in _splits.Of(cluster).SelectMany(pieces => SplitAndMerge(partition, cluster, pieces)))
        {
            yield return move;
        }
    }

    /// <summary>
    /// Moves that copy from another particle's partition near a region: its cluster there alone, and the smallest area
    /// that both partitions cover with whole clusters.
    /// </summary>
    public IEnumerable<Move> Borrow(Partition partition, Partition donor, int region)
    {
        var wanted = donor.ClusterOf(region);
        if (wanted.Members[0] != region || wanted.Members.AsSpan().SequenceEqual(partition.ClusterOf(region).Members))
        {
            yield break;
        }

        var ours = Covering(partition, [wanted]);
        var rests = ours.SelectMany(cluster =>
            space.Parts(Array.FindAll(cluster.Members, each => donor.ClusterOf(each) != wanted)));
        yield return new Move(ours, [wanted, .. rests]);

        var theirs = Covering(donor, ours);
        var wider = Covering(partition, theirs);
        while (wider.Length > ours.Length)
        {
            ours = wider;
            theirs = Covering(donor, ours);
            wider = Covering(partition, theirs);
        }

        yield return new Move(ours, theirs);
    }

    private static Cluster[] Covering(Partition partition, Cluster[] clusters)
    {
        var touched = new bool[partition.Clusters.Length];
        foreach (var cluster in clusters)
        {
            foreach (var region in cluster.Members)
            {
                touched[partition.Labels[region]] = true;
            }
        }

        return [.. partition.Clusters.Where((_, label) => touched[label])];
    }

    private static int[] Without(int[] members, int[] leaving)
    {
        var rest = new int[members.Length - leaving.Length];
        var gone = 0;
        for (var i = 0; i < members.Length; i++)
        {
            if (gone < leaving.Length && members[i] == leaving[gone])
            {
                gone++;
            }
            else
            {
                rest[i - gone] = members[i];
            }
        }

        return rest;
    }

    private static int[] With(int[] members, int[] joining)
    {
        var all = new int[members.Length + joining.Length];
        var i = 0;
        var j = 0;
        for (var next = 0; next < all.Length; next++)
        {
            if (j == joining.Length || (i < members.Length && members[i] < joining[j]))
            {
                all[next] = members[i];
                i++;
            }
            else
            {
                all[next] = joining[j];
                j++;
            }
        }

        return all;
    }

    private Move Isolate(Cluster cluster, int region) =>
        new([cluster], [space.Connected([region]), .. space.Parts(Without(cluster.Members, [region]))]);

    // Each connected part of the regions touches the receiving cluster.
    private Move Transfer(int[] regions, Cluster from, Cluster to) =>
        new([from, to], [space.Connected(With(to.Members, regions)), .. space.Parts(Without(from.Members, regions))]);

    // The split alone, then with pieces joined to their nearest outside clusters, the closest pairs first. The number
    // joined doubles, since a split of noise has hundreds of pieces.
    private IEnumerable<Move> SplitAndMerge(Partition partition, Cluster cluster, int[][] members)
    {
        var pieces = Array.ConvertAll(members, space.Connected);
        yield return new Move([cluster], pieces);

        Join[] joins = [.. pieces.SelectMany(piece => NearestJoin(partition, piece)).OrderBy(join => join.Gap)];
        var count = 0;
        while (count < joins.Length)
        {
            var wanted = count < parameters.SplitGroups ? count + 1 : 2 * count;
            count = Math.Min(wanted, joins.Length);
            yield return Merge(cluster, pieces, joins[..count]);
        }
    }

    // With the adjacent cluster whose mean is nearest; none if the piece touches no other cluster.
    private IEnumerable<Join> NearestJoin(Partition partition, Cluster piece) => Adjacent(partition, piece.Members)
        .Select(host => new Join(piece, host, Math.Abs(host.GrandMean - piece.GrandMean)))
        .OrderBy(join => join.Gap)
        .Take(1);

    private Move Merge(Cluster cluster, Cluster[] pieces, Join[] joins)
    {
        var guests = joins.ToLookup(join => join.Host, join => join.Piece);
        var hosts = guests.Select(host => host.Key);
        var grown = guests.Select(host => space.Connected(host.Select(guest => guest.Members).Aggregate(host.Key.Members, With)));
        var unjoined = pieces.Except(guests.SelectMany(host => host));
        return new Move([cluster, .. hosts], [.. grown, .. unjoined]);
    }

    // The other clusters that touch some regions of one cluster.
    private List<Cluster> Adjacent(Partition partition, int[] regions)
    {
        var clusters = new List<Cluster>();
        foreach (var region in regions)
        {
            foreach (var neighbour in space.Graph.Neighbours(region))
            {
                if (partition.Labels[neighbour] != partition.Labels[region] && !clusters.Contains(partition.ClusterOf(neighbour)))
                {
                    clusters.Add(partition.ClusterOf(neighbour));
                }
            }
        }

        return clusters;
    }

    private int[] Border(Partition partition, Cluster inside, Cluster outside) =>
        Array.FindAll(inside.Members, region => Touches(partition, region, outside));

    private bool Touches(Partition partition, int region, Cluster cluster)
    {
        foreach (var neighbour in space.Graph.Neighbours(region))
        {
            if (partition.ClusterOf(neighbour) == cluster)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A piece of a split, a cluster that could take it in, and the distance between their means.</summary>
    private readonly record struct Join(Cluster Piece, Cluster Host, double Gap);
}
