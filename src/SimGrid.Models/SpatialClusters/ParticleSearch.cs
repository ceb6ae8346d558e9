using SimGrid.Core;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.SpatialClusters;

/// <summary>
/// Particle optimisation. From each start in turn, a particle climbs until no move improves it. Then particles jump to
/// better vacant places seen on the way, and climb again, until none can. The best is then kicked, and the particles jump
/// and climb once more. A step is one kick, or tries the moves of one region or cluster.
/// </summary>
internal sealed class ParticleSearch : IChain
{
    private readonly ClusterPosterior _posterior;
    private readonly RandomStream _random;
    private readonly PartitionMoves[] _moves;
    private readonly ParticleStarts _starts;
    private readonly ParticleSet _set;
    private readonly SweepSchedule _schedule;
    private readonly PatchKick _kick;
    private readonly KickBudget _kickBudget;
    private int _climber;
    private int _started = 1;

    public ParticleSearch(ClusterPosterior posterior, RandomStream random)
    {
        _posterior = posterior;
        _random = random;
        _moves = Array.ConvertAll(posterior.Spaces, space => new PartitionMoves(space, posterior.Parameters));
        _starts = new ParticleStarts(posterior, random);
        _set = new ParticleSet(posterior, [.. Enumerable.Range(0, posterior.Parameters.Particles).Select(_ => _starts.Draw())]);
        _schedule = new SweepSchedule(posterior.Panel.Lines.Length, _moves.Length, random);
        _kick = new PatchKick(posterior, _moves, random);
        _kickBudget = new KickBudget(posterior.Parameters.Kicks);
    }

    /// <summary>The distinct particles, best first.</summary>
    public Particle[] Particles => _set.Distinct();

    public bool Advance()
    {
        if (_kickBudget.IsOpen)
        {
            KickBest();
            return true;
        }

        if (_schedule.Finished && !NextClimber())
        {
            _kickBudget.Grant(_set.BestSeen.ClusterCount);
            return _kickBudget.IsOpen;
        }

        _schedule.Next(moved: TakeBest(Proposals()));
        return true;
    }

    public FitResult Finish() => ModelAverage.Fit(_posterior, Particles);

    public void Save(BinaryWriter writer)
    {
        writer.Write(_climber);
        writer.Write(_started);
        _random.Save(writer);
        _schedule.Save(writer);
        _set.Save(writer);
        _kickBudget.Save(writer);
    }

    public void Restore(BinaryReader reader)
    {
        _climber = reader.ReadInt32();
        _started = reader.ReadInt32();
        _random.Restore(reader);
        _schedule.Restore(reader);
        _set.Restore(reader);
        _kickBudget.Restore(reader);
    }

    private void KickBest()
    {
        var best = _set.BestSeen;
        var landed = _kick.From(best);
        _set.Remember(landed);
        _kickBudget.Spend(gained: landed.LogPosterior > best.LogPosterior + Particle.LeastGain);
    }

    private bool NextClimber()
    {
        _set.Remember(_set.Particles[_climber]);
        if (_started < _starts.Count)
        {
            // The place of a particle that makes way for a further start is remembered, and regained by a jump.
            _climber = _started < _set.Particles.Count ? _started : _set.Weakest;
            _set.Replace(_climber, _starts.Scrambled(_started));
            _started++;
        }
        else if (_set.Jump() is { } jumper)
        {
            _climber = jumper;
        }
        else
        {
            return false;
        }

        _schedule.Restart();
        return true;
    }

    private IEnumerable<Move> Proposals()
    {
        var (coefficient, region) = _schedule.Site;
        var moves = _moves[coefficient];
        var partition = _set.Particles[_climber].Partitions[coefficient];
        var cluster = partition.ClusterOf(region);
        return _schedule.Sweep switch
        {
            Sweep.Islands => moves.Island(partition, region),
            Sweep.Clusters => cluster.Members[0] == region ? moves.OfCluster(partition, cluster) : [],
            Sweep.Regions => moves.OfRegion(partition, region),
            _ => _set.Particles.SelectMany(donor => moves.Borrow(partition, donor.Partitions[coefficient], region)),
        };
    }

    private bool TakeBest(IEnumerable<Move> moves)
    {
        var current = _set.Particles[_climber];
        var best = current;
        foreach (var move in moves)
        {
            if (_posterior.LogPosterior(current.Score + move.Change) > Math.Min(best.LogPosterior, _set.Threshold))
            {
                var candidate = _posterior.After(current, _schedule.Site.Coefficient, move);
                _set.Remember(candidate);
                if (candidate.LogPosterior > best.LogPosterior + Particle.LeastGain && !_set.Holds(candidate))
                {
                    best = candidate;
                }
            }
        }

        _set.Replace(_climber, best);
        return best != current;
    }
}
