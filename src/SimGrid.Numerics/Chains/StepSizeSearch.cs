namespace SimGrid.Numerics.Chains;

/// <summary>Finds the step size with a wanted acceptance rate, by dual averaging (Hoffman and Gelman 2014).</summary>
internal sealed class StepSizeSearch(double first)
{
    private const double WantedAcceptance = 0.8;
    private const double Shrinkage = 0.15; // γ
    private const double Delay = 10; // t0
    private const double Forgetting = 0.75; // κ

    // Leapfrog steps on a standard normal are unstable from 2.
    private const double Largest = 1.5;

    private double _logStart = Math.Log(first);
    private double _logCurrent = Math.Log(first);
    private double _logSettled = Math.Log(first);
    private double _shortfall;

    /// <summary>The steps learnt from since the search began.</summary>
    public int Steps { get; private set; }

    /// <summary>The size to try next.</summary>
    public double Current => Math.Exp(_logCurrent);

    /// <summary>The size to keep when the search ends.</summary>
    public double Settled => Math.Exp(_logSettled);

    public void Learn(double acceptance)
    {
        Steps++;
        _shortfall += (WantedAcceptance - acceptance - _shortfall) / (Steps + Delay);
        _logCurrent = Math.Min(Math.Log(Largest), _logStart - (Math.Sqrt(Steps) * _shortfall / Shrinkage));
        _logSettled += (_logCurrent - _logSettled) * Math.Pow(Steps, -Forgetting);
    }

    public void Restart()
    {
        Steps = 0;
        _shortfall = 0;
        _logStart = _logSettled;
        _logCurrent = _logSettled;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Steps);
        writer.Write(_logStart);
        writer.Write(_logCurrent);
        writer.Write(_logSettled);
        writer.Write(_shortfall);
    }

    public void Restore(BinaryReader reader)
    {
        Steps = reader.ReadInt32();
        _logStart = reader.ReadDouble();
        _logCurrent = reader.ReadDouble();
        _logSettled = reader.ReadDouble();
        _shortfall = reader.ReadDouble();
    }
}
