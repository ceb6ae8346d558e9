using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Chains;

/// <summary>Returns a log density up to a constant, and writes its gradient.</summary>
public delegate double LogDensity(ReadOnlySpan<double> position, Span<double> gradient);

/// <summary>
/// Hamiltonian Monte Carlo (Neal 2011) with a dense metric, which stands for the target's precision. Warm-up learns the size of
/// a leapfrog step, and the time after which a path turns back (Wu, Stoehr and Robert 2018). A step allocates nothing.
/// </summary>
public sealed class HamiltonianStep(int dimension, LogDensity density)
{
    private const int MostLeaps = 128;

    // On a normal target a path turns after π. Half of that gives an independent draw; a random share avoids resonance.
    private const double ShortestShare = 0.3;
    private const double LongestShare = 0.8;
    private const double SizeJitter = 0.2;

    // Following a path to its turn doubles its cost, and a few such paths are enough.
    private const int StepsPerTurn = 3;
    private const double TurnMemory = 0.85;

    private readonly StepSizeSearch _size = new(Math.Pow(dimension, -0.25));
    private readonly double[] _position = new double[dimension];
    private readonly double[] _change = new double[dimension];

    // These three are in the metric's own coordinates, in which the target is near the standard normal.
    private readonly double[] _momentum = new double[dimension];
    private readonly double[] _force = new double[dimension];
    private readonly double[] _travel = new double[dimension];
    private double _turningTime = Math.PI;

    /// <summary>Lengthens every path. A path turns when most directions have, which can be long before the slowest.</summary>
    public double Stretch { get; set; } = 1;

    /// <summary>Moves the position or leaves it, and returns the probability of moving. The target stays invariant.</summary>
    public double Apply(Span<double> position, Cholesky metric, RandomStream random) =>
        Move(position, metric, _size.Settled, random).Acceptance;

    /// <summary>A step of warm-up, which also learns from its path.</summary>
    public double Adapt(Span<double> position, Cholesky metric, RandomStream random)
    {
        var path = Move(position, metric, _size.Current, random);
        _size.Learn(path.Acceptance);
        if (_size.Steps % StepsPerTurn == 0 && path.Acceptance > 0.1)
        {
            _turningTime = (TurnMemory * _turningTime) + ((1 - TurnMemory) * TimeToTurn(path, metric));
        }

        return path.Acceptance;
    }

    /// <summary>Searches for the step size anew, as is needed when warm-up has changed the metric.</summary>
    public void Restart() => _size.Restart();

    public void Save(BinaryWriter writer)
    {
        _size.Save(writer);
        writer.Write(_turningTime);
        writer.Write(Stretch);
    }

    public void Restore(BinaryReader reader)
    {
        _size.Restore(reader);
        _turningTime = reader.ReadDouble();
        Stretch = reader.ReadDouble();
    }

    private bool HasTurned => !(Vectors.Dot(_travel, _momentum) > 0);

    private double KineticEnergy => Vectors.Dot(_momentum, _momentum) / 2;

    private Path Move(Span<double> position, Cholesky metric, double largestSize, RandomStream random)
    {
        var time = Stretch * _turningTime * (ShortestShare + ((LongestShare - ShortestShare) * random.Uniform()));
        var size = largestSize * (1 - (SizeJitter * random.Uniform()));
        var leaps = (int)Math.Clamp(Math.Round(time / size), 1, MostLeaps);
        position.CopyTo(_position);
        Array.Clear(_travel);
        foreach (ref var momentum in _momentum.AsSpan())
        {
            momentum = random.Normal();
        }

        var logDensity = Evaluate(metric);
        var energy = KineticEnergy - logDensity;
        int? turnedAfter = null;
        for (var leap = 1; leap <= leaps && double.IsFinite(logDensity); leap++)
        {
            logDensity = Leap(metric, size);
            if (turnedAfter is null && HasTurned)
            {
                turnedAfter = leap;
            }
        }

        var gain = energy - (KineticEnergy - logDensity);
        var acceptance = double.IsFinite(gain) ? Math.Exp(Math.Min(0, gain)) : 0;
        if (random.Uniform() < acceptance)
        {
            _position.CopyTo(position);
        }

        return new Path(acceptance, size, leaps, turnedAfter);
    }

    // Goes on along the path just taken, which moves no draw.
    private double TimeToTurn(Path path, Cholesky metric)
    {
        if (path.TurnedAfter is { } turned)
        {
            return (turned - 0.5) * path.Size;
        }

        var leaps = path.Leaps;
        while (!HasTurned && leaps < MostLeaps)
        {
            Leap(metric, path.Size);
            leaps++;
        }

        return (leaps - 0.5) * path.Size;
    }

    private double Leap(Cholesky metric, double size)
    {
        Vectors.AddScaled(_momentum, size / 2, _force);
        Vectors.AddScaled(_travel, size, _momentum);
        _momentum.CopyTo(_change, 0);
        metric.SolveUpper(_change);
        Vectors.AddScaled(_position, size, _change);
        var logDensity = Evaluate(metric);
        Vectors.AddScaled(_momentum, size / 2, _force);
        return logDensity;
    }

    private double Evaluate(Cholesky metric)
    {
        var logDensity = density(_position, _force);
        metric.SolveLower(_force);
        return logDensity;
    }

    private readonly record struct Path(double Acceptance, double Size, int Leaps, int? TurnedAfter);
}
