using MathNet.Numerics.RootFinding;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// What a composite quantile model estimates where each cell scales the noise by its own factor: the intercepts and the shift of
/// each cell that maximise its expected likelihood. A cell's quantiles move with its scale, so the shifts are seldom 0.
/// </summary>
internal sealed class QuantileEffects
{
    private const int MostRounds = 500;
    private const double Accuracy = 1e-7;

    // A bracket for every root, in units of the largest scale.
    private const double Reach = 1e6;

    private readonly ErrorDistribution _error;
    private readonly double[] _noiseScales;
    private readonly IReadOnlyList<double> _levels;
    private readonly double[] _weights;

    public QuantileEffects(ErrorDistribution error, double[] noiseScales, IReadOnlyList<double> levels)
    {
        _error = error;
        _noiseScales = noiseScales;
        _levels = levels;
        _weights = new double[levels.Count];
        Intercepts = new double[levels.Count];
        Shifts = new double[noiseScales.Length];
        var change = double.PositiveInfinity;
        for (var round = 0; round < MostRounds && change > Accuracy; round++)
        {
            FitLevels();
            change = FitShifts();
        }

        var mean = Shifts.Average();
        Shifts = Array.ConvertAll(Shifts, shift => shift - mean);
        Intercepts = Array.ConvertAll(Intercepts, intercept => intercept + mean);
    }

    public double[] Intercepts { get; }

    /// <summary>For each cell. They sum to 0.</summary>
    public double[] Shifts { get; }

    private static double Root(Func<double, double> rising, double near, double scale)
    {
        var width = scale / 100;
        while (width < Reach * scale && (rising(near - width) > 0 || rising(near + width) < 0))
        {
            width *= 4;
        }

        return Brent.FindRoot(rising, near - width, near + width, Accuracy / 100, maxIterations: 200);
    }

    private void FitLevels()
    {
        var cells = Enumerable.Range(0, Shifts.Length);
        foreach (var (level, tau) in _levels.Index())
        {
            var intercept = Root(value => cells.Average(cell => Below(cell, value + Shifts[cell])) - tau, Intercepts[level], 1);
            Intercepts[level] = intercept;

            // σ is the mean check loss. Under Cauchy noise that is infinite, and no level has more weight than another.
            var scale = _error == ErrorDistribution.Cauchy ? 1 : cells.Average(cell => Loss(cell, tau, intercept + Shifts[cell]));
            _weights[level] = 1 / scale;
        }
    }

    // Returns the largest change.
    private double FitShifts()
    {
        var change = 0.0;
        for (var cell = 0; cell < Shifts.Length; cell++)
        {
            var shift = Root(value => Excess(cell, value), Shifts[cell], _noiseScales[cell]);
            change = Math.Max(change, Math.Abs(shift - Shifts[cell]));
            Shifts[cell] = shift;
        }

        return change;
    }

    private double Excess(int cell, double shift) =>
        _levels.Select((tau, level) => _weights[level] * (Below(cell, Intercepts[level] + shift) - tau)).Sum();

    private double Below(int cell, double value) => _error.Below(value / _noiseScales[cell]);

    private double Loss(int cell, double tau, double value) =>
        (_noiseScales[cell] * _error.Shortfall(value / _noiseScales[cell])) - (tau * value);
}
