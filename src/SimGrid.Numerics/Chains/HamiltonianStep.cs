using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Chains;

/// <summary>Returns a log density up to a constant, and writes its gradient.</summary>
public delegate double LogDensity(ReadOnlySpan<double> position, Span<double> gradient);

/// <summary>Writes nearly the gradient of a log density, always the same for one position.</summary>
public delegate void RoughGradient(ReadOnlySpan<double> position, Span<double> gradient);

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
    private readonly double[] _gradient = new double[dimension];

    // Where the last step left the chain.
    private readonly double[] _lastPosition = new double[dimension];
    private readonly double[] _lastGradient = new double[dimension];
    private double? _lastLogDensity;

    // These three are in the metric's own coordinates, in which the target is near the standard normal.
    private readonly double[] _momentum = new double[dimension];
    private readonly double[] _force = new double[dimension];
    private readonly double[] _travel = new double[dimension];
    private double _turningTime = Math.PI;

    /// <summary>Lengthens every path. A path turns when most directions have, which can be long before the slowest.</summary>
    public double Stretch { get; set; } = 1;

    /// <summary>
    /// Steers a path between its ends, in place of the density. The ends are judged by the density, so the target stays
    /// invariant however rough this is, and its errors only lower the acceptance.
    /// </summary>
    public RoughGradient? Guide { get; set; }

    /// <summary>The density does not change between steps, so a step can start from what the last one computed.</summary>
    public bool IsTargetFixed { get; init; }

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

    /// <summary>How far a guide is from the gradient, in the metric's units, where that is about 1 in each direction.</summary>
    public double ErrorOf(RoughGradient guide, ReadOnlySpan<double> position, Cholesky metric)
    {
        guide(position, _change);
        density(position, _gradient);
        Vectors.AddScaled(_change, -1, _gradient);
        metric.SolveLower(_change);
        return Math.Sqrt(Vectors.Dot(_change, _change));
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

        var logDensity = Begin(metric);
        var energy = KineticEnergy - logDensity;
        int? turnedAfter = null;
        for (var leap = 1; leap <= leaps && double.IsFinite(logDensity); leap++)
        {
            logDensity = Leap(metric, size, isLast: leap == leaps) ?? logDensity;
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
            Remember(logDensity);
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
            Leap(metric, path.Size, isLast: false);
            leaps++;
        }

        return (leaps - 0.5) * path.Size;
    }

    private double Begin(Cholesky metric)
    {
        var isKnown = IsTargetFixed && _lastLogDensity is not null && _position.SequenceEqual(_lastPosition);
        if (!isKnown)
        {
            Remember(density(_position, _gradient));
        }

        SetForce(_lastGradient, metric);
        return _lastLogDensity!.Value;
    }

    private void Remember(double logDensity)
    {
        _position.CopyTo(_lastPosition, 0);
        _gradient.CopyTo(_lastGradient, 0);
        _lastLogDensity = logDensity;
    }

    // Returns the log density at the leap's end, unless the guide steered it. Both ends of a path use the density's own
    // gradient, so the path can be retraced.
    private double? Leap(Cholesky metric, double size, bool isLast)
    {
        Vectors.AddScaled(_momentum, size / 2, _force);
        Vectors.AddScaled(_travel, size, _momentum);
        _momentum.CopyTo(_change, 0);
        metric.SolveUpper(_change);
        Vectors.AddScaled(_position, size, _change);

        double? logDensity = null;
        if (isLast || Guide is null)
        {
            logDensity = density(_position, _gradient);
        }
        else
        {
            Guide(_position, _gradient);
        }

        SetForce(_gradient, metric);
        Vectors.AddScaled(_momentum, size / 2, _force);
        return logDensity;
    }

    private void SetForce(double[] gradient, Cholesky metric)
    {
        gradient.CopyTo(_force, 0);
        metric.SolveLower(_force);
    }

    private readonly record struct Path(double Acceptance, double Size, int Leaps, int? TurnedAfter);
}
