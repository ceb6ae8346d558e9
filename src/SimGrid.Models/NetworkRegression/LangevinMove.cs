using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression;

/// <summary>
/// Simplified manifold MALA (Girolami and Calderhead, 2011) for one regression. With the metric G = LL', it proposes
/// θ + L'⁻¹(ε² / 2 L⁻¹∇ + ε z).
/// </summary>
/// <param name="fixedMetric">G, or null for the information at each position.</param>
internal sealed class LangevinMove(PenalisedGlm glm, Cholesky? fixedMetric)
{
    private readonly double[] _step = new double[glm.Design.Columns];
    private readonly double[] _drift = new double[glm.Design.Columns];
    private GlmPoint _proposal = new(new double[glm.Design.Columns], glm.Design.Rows);

    /// <summary>Moves the point or leaves it, and returns the probability of moving.</summary>
    public double Apply(ref GlmPoint point, GlmRows rows, double dispersion, double stepSize, RandomStream random)
    {
        if (MetricAt(point, rows) is not { } here)
        {
            return 0;
        }

        var spread = stepSize * Math.Sqrt(dispersion);
        var pull = stepSize * stepSize / 2;
        var forward = Propose(point, rows, here, pull, spread, random);
        var gain = (glm.Objective(_proposal, rows) - glm.Objective(point, rows)) / dispersion;
        if (!double.IsFinite(gain) || MetricAt(_proposal, rows) is not { } there)
        {
            return 0;
        }

        var backward = SquaredNoiseBack(rows, there, pull, spread);
        var logRatio = gain + ((there.LogDeterminant - here.LogDeterminant + forward - backward) / 2);
        var probability = double.IsNaN(logRatio) ? 0 : Math.Exp(Math.Min(0, logRatio));
        if (random.Uniform() < probability)
        {
            (point, _proposal) = (_proposal, point);
        }

        return probability;
    }

    // Null where the information is singular.
    private Cholesky? MetricAt(GlmPoint point, GlmRows rows) => fixedMetric ?? glm.Information(point, rows);

    // Draws the step and the proposal, and returns the squared length of the noise z.
    private double Propose(GlmPoint point, GlmRows rows, Cholesky metric, double pull, double spread, RandomStream random)
    {
        var squares = 0.0;
        glm.Gradient(point, rows, _step);
        metric.SolveLower(_step);
        for (var i = 0; i < _step.Length; i++)
        {
            var normal = random.Normal();
            _step[i] = (pull * _step[i]) + (spread * normal);
            squares += normal * normal;
        }

        metric.SolveUpper(_step);
        point.Coefficients.CopyTo(_proposal.Coefficients, 0);
        Vectors.AddScaled(_proposal.Coefficients, 1, _step);
        glm.Evaluate(_proposal);
        return squares;
    }

    // The noise that would lead back is -(L' step + ε² / 2 L⁻¹∇) / ε, all at the proposal.
    private double SquaredNoiseBack(GlmRows rows, Cholesky metric, double pull, double spread)
    {
        glm.Gradient(_proposal, rows, _drift);
        metric.SolveLower(_drift);
        for (var i = 0; i < _step.Length; i++)
        {
            _drift[i] *= pull;
            Vectors.AddScaled(_drift.AsSpan(0, i + 1), _step[i], metric.Lower.Row(i)[..(i + 1)]);
        }

        return Vectors.Dot(_drift, _drift) / (spread * spread);
    }
}
