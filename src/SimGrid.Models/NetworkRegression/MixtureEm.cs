using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression;

/// <summary>
/// EM for the mixture. An M-step is one halved Newton step in each block, and an iteration extrapolates two updates as in
/// the SQUAREM of Varadhan and Roland (2008), unless that would lower the objective.
/// </summary>
internal sealed class MixtureEm
{
    private const int IterationsPerFactor = 3;
    private const double ReachGrowth = 4;

    private readonly Mixture _mixture;
    private readonly double[] _hot;
    private readonly Cholesky?[] _information;
    private double _reach = ReachGrowth;

    public MixtureEm(Mixture mixture, MixtureState start)
    {
        _mixture = mixture;
        _hot = new double[mixture.Rows.Count];
        _information = new Cholesky?[mixture.Blocks.Length];
        State = start;
        Objective = mixture.LogPosterior(start, _hot);
    }

    public MixtureState State { get; private set; }

    public double Objective { get; private set; }

    public int Iterations { get; private set; }

    /// <summary>Leaves a negative binomial's d as it is.</summary>
    public bool HoldsOverdispersion { get; init; }

    /// <summary>Does one iteration, and returns its gain.</summary>
    public double Iterate()
    {
        if (Iterations % IterationsPerFactor == 0)
        {
            Array.Clear(_information);
        }

        Iterations++;
        var before = Objective;
        var start = State;
        var once = Update(State);
        State = Update(once);
        Objective = _mixture.LogPosterior(State, _hot);
        Leap(start, once, State);
        if (_mixture.Rows.Counts is not null && !HoldsOverdispersion)
        {
            Objective = new OverdispersionStep(_mixture).Apply(State);
        }

        return Objective - before;
    }

    private MixtureState Update(MixtureState state)
    {
        _mixture.Weigh(state, _hot);
        var points = new GlmPoint[state.Points.Length];
        foreach (var (block, glm) in _mixture.Blocks.Index())
        {
            var rows = _mixture.RowsOf(block, _hot);
            var from = state.Points[block];
            var step = _information[block] is { } known ? Irls.Step(glm, rows, from, known) : Irls.Step(glm, rows, from);
            points[block] = step.To;
            _information[block] = step.Information;
        }

        return _mixture.StateAt(points, _hot);
    }

    private void Leap(MixtureState start, MixtureState once, MixtureState twice)
    {
        var length = Math.Min(BestLength(start, once, twice), _reach);
        if (!(length > 1))
        {
            return;
        }

        var far = Extrapolate(start, once, twice, length);
        var hasLanded = TryLand(far);
        if (!hasLanded)
        {
            _reach = Math.Max(2, length / ReachGrowth);
        }
        else if (length == _reach)
        {
            _reach *= ReachGrowth;
        }
    }

    // Lengths are measured in predictors, so that they do not depend on the units of the covariates.
    private static double BestLength(MixtureState start, MixtureState once, MixtureState twice)
    {
        var speed = 0.0;
        var bend = 0.0;
        for (var block = 0; block < start.Points.Length; block++)
        {
            var a = start.Points[block].Predictor;
            var b = once.Points[block].Predictor;
            var c = twice.Points[block].Predictor;
            var scale = 1 / start.DispersionOf(block);
            for (var region = 0; region < a.Length; region++)
            {
                var first = b[region] - a[region];
                var second = c[region] - (2 * b[region]) + a[region];
                speed += scale * first * first;
                bend += scale * second * second;
            }
        }

        return Math.Sqrt(speed / bend);
    }

    private MixtureState Extrapolate(MixtureState start, MixtureState once, MixtureState twice, double length)
    {
        var points = new GlmPoint[start.Points.Length];
        for (var block = 0; block < points.Length; block++)
        {
            var coefficients = new double[start.Points[block].Coefficients.Length];
            Vectors.AddScaled(coefficients, (1 - length) * (1 - length), start.Points[block].Coefficients);
            Vectors.AddScaled(coefficients, 2 * length * (1 - length), once.Points[block].Coefficients);
            Vectors.AddScaled(coefficients, length * length, twice.Points[block].Coefficients);
            points[block] = _mixture.Blocks[block].At(coefficients);
        }

        return twice with { Points = points };
    }

    // Updates once from the far state, and moves there unless that would lower the objective.
    private bool TryLand(MixtureState far)
    {
        if (!double.IsFinite(_mixture.LogPosterior(far, _hot)))
        {
            return false;
        }

        var landed = Update(far);
        var objective = _mixture.LogPosterior(landed, _hot);
        if (!(objective >= Objective))
        {
            return false;
        }

        State = landed;
        Objective = objective;
        return true;
    }
}
