using SimGrid.Numerics.Random;

namespace SimGrid.Models.SpatialClusters;

/// <summary>Which moves a pass over the map tries.</summary>
internal enum Sweep
{
    Islands,
    Clusters,
    Regions,
    Borrowing,
}

/// <summary>
/// The order of one particle's climb. Sweeps of islands and of clusters alternate until neither moves it; then all
/// single-region moves are tried, then borrowing from other particles, and the climb ends if those fail too. Each sweep
/// visits the regions of both partitions in a new random order.
/// </summary>
internal sealed class SweepSchedule
{
    private readonly int _regions;
    private readonly int[] _sites;
    private readonly RandomStream _random;
    private int _next;
    private bool _moved;

    public SweepSchedule(int regions, int coefficients, RandomStream random)
    {
        _regions = regions;
        _sites = new int[regions * coefficients];
        _random = random;
        Restart();
    }

    public Sweep Sweep { get; private set; }

    public (int Coefficient, int Region) Site => Math.DivRem(_sites[_next], _regions);

    public bool Finished => _next == _sites.Length;

    public void Restart()
    {
        _moved = false;
        Begin(Sweep.Islands);
    }

    /// <summary>Goes on from the current site, given whether the particle moved there.</summary>
    public void Next(bool moved)
    {
        _moved |= moved;
        _next++;
        if (_next < _sites.Length)
        {
            return;
        }

        if (_moved && Sweep != Sweep.Islands)
        {
            Restart();
        }
        else if (Sweep != Sweep.Borrowing)
        {
            Begin(Sweep + 1);
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write((int)Sweep);
        writer.Write(_next);
        writer.Write(_moved);
        foreach (var site in _sites)
        {
            writer.Write(site);
        }
    }

    public void Restore(BinaryReader reader)
    {
        Sweep = (Sweep)reader.ReadInt32();
        _next = reader.ReadInt32();
        _moved = reader.ReadBoolean();
        for (var i = 0; i < _sites.Length; i++)
        {
            _sites[i] = reader.ReadInt32();
        }
    }

    private void Begin(Sweep sweep)
    {
        Sweep = sweep;
        _next = 0;
        for (var i = 0; i < _sites.Length; i++)
        {
            var j = _random.Index(i + 1);
            _sites[i] = _sites[j];
            _sites[j] = i;
        }
    }
}
