namespace SimGrid.Models.SpatialClusters;

/// <summary>
/// The particles, and the rule by which they may change: ascent of Σ w log p + λH (Balocchi et al. 2019, equation 3).
/// The weights w are always at their optimum, proportional to p^(1/λ) and shared between copies, so they need not be
/// stored. Then it never pays to join another particle, a lone particle moves only uphill, and one of k copies gains
/// λ(k log k - (k - 1) log(k - 1)) for each unit of its weight by leaving.
/// </summary>
internal sealed class ParticleSet(ClusterPosterior posterior, Particle[] particles)
{
    // The best distinct particles ever scored, best first, whether or not they are in the set.
    private readonly List<Particle> _bestSeen = [];

    public IReadOnlyList<Particle> Particles => particles;

    /// <summary>The best that <see cref="Remember"/> was ever given.</summary>
    public Particle BestSeen => _bestSeen[0];

    /// <summary>A log posterior at or below this is of no interest to <see cref="Remember"/>.</summary>
    public double Threshold => _bestSeen.Count < particles.Length ? double.NegativeInfinity : _bestSeen[^1].LogPosterior;

    /// <summary>The index of the particle that the objective would miss least.</summary>
    public int Weakest => Enumerable.Range(0, particles.Length).MinBy(i => LeavesFor(particles[i]));

    public bool Holds(Particle particle) => Array.Exists(particles, particle.SameAs);

    public void Replace(int index, Particle particle) => particles[index] = particle;

    public void Remember(Particle particle)
    {
        if (particle.LogPosterior > Threshold && !_bestSeen.Exists(particle.SameAs))
        {
            var place = _bestSeen.FindLastIndex(seen => seen.LogPosterior >= particle.LogPosterior) + 1;
            _bestSeen.Insert(place, particle);
            if (_bestSeen.Count > particles.Length)
            {
                _bestSeen.RemoveAt(particles.Length);
            }
        }
    }

    /// <summary>
    /// Gives the best vacant place that was seen to the particle that gains most by jumping there. Returns its index,
    /// or null if none gains.
    /// </summary>
    public int? Jump()
    {
        if (_bestSeen.Find(seen => !Holds(seen)) is not { } vacant)
        {
            return null;
        }

        var index = Weakest;
        if (vacant.LogPosterior <= LeavesFor(particles[index]))
        {
            return null;
        }

        particles[index] = vacant;
        return index;
    }

    /// <summary>The particles without their copies, best first.</summary>
    public Particle[] Distinct()
    {
        var firstCopies = particles.Where((particle, i) => Array.FindIndex(particles, particle.SameAs) == i);
        return [.. firstCopies.OrderByDescending(particle => particle.LogPosterior)];
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_bestSeen.Count);
        foreach (var partition in particles.Concat(_bestSeen).SelectMany(particle => particle.Partitions))
        {
            foreach (var label in partition.Labels)
            {
                writer.Write7BitEncodedInt(label);
            }
        }
    }

    public void Restore(BinaryReader reader)
    {
        var seen = reader.ReadInt32();
        Particle[] all = [.. Enumerable.Range(0, particles.Length + seen).Select(_ => Read(reader))];
        all.AsSpan(0, particles.Length).CopyTo(particles);
        _bestSeen.Clear();
        _bestSeen.AddRange(all.AsSpan(particles.Length));
    }

    private static int[] ReadLabels(BinaryReader reader, int regions) =>
        [.. Enumerable.Range(0, regions).Select(_ => reader.Read7BitEncodedInt())];

    private Particle Read(BinaryReader reader) =>
        posterior.FromLabels(posterior.Spaces.Select(space => ReadLabels(reader, space.Graph.NodeCount)));

    // The log posterior above which a vacant place raises the objective.
    private double LeavesFor(Particle particle)
    {
        var copies = particles.Count(particle.SameAs);
        var entropy = copies == 1 ? 0 : (copies * Math.Log(copies)) - ((copies - 1) * Math.Log(copies - 1));
        return particle.LogPosterior - (posterior.Parameters.Entropy * entropy);
    }
}
