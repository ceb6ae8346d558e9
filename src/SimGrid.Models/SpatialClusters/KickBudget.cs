namespace SimGrid.Models.SpatialClusters;

/// <summary>
/// How long the best particle is kicked. The budget grows with its clusters, and ends early once a third of it passes without
/// a gain, so a map with a few clear clusters pays little.
/// </summary>
internal sealed class KickBudget(int kicksPerCluster)
{
    private const int PatienceDivisor = 3;

    private long _allowed;
    private long _spent;
    private long _sinceGain;

    public bool IsOpen => _spent < _allowed && PatienceDivisor * _sinceGain < _allowed;

    /// <summary>Only the first call has an effect.</summary>
    public void Grant(int clusters)
    {
        if (_allowed == 0)
        {
            _allowed = (long)kicksPerCluster * clusters;
        }
    }

    public void Spend(bool gained)
    {
        _spent++;
        _sinceGain = gained ? 0 : _sinceGain + 1;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_allowed);
        writer.Write(_spent);
        writer.Write(_sinceGain);
    }

    public void Restore(BinaryReader reader)
    {
        _allowed = reader.ReadInt64();
        _spent = reader.ReadInt64();
        _sinceGain = reader.ReadInt64();
    }
}
