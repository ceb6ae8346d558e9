using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression;

/// <summary>
/// The ECM of Upton and Carvalho (section 3.2) for one term, with the rank τ as the latent variable and a spike at 0.
/// A rank is weighed by its prior, the likelihood of its columns and the prior density of its coefficients.
/// </summary>
/// <param name="glm">The term at the largest rank, with the other terms as its offset.</param>
internal sealed class RankEcm(PenalisedGlm glm, GlmRows rows, double dispersion, double[] logPrior, RankEvidence evidence)
{
    private const int MostIterations = 50;
    private const double FitTolerance = 1e-6, LeastGain = 1e-2, Negligible = 1e-8;

    private readonly NestedFits _fits = new(glm, rows);
    private readonly double[] _constants = Constants(glm.Penalty, logPrior);

    public double[] Coefficients { get; private set; } = [];

    /// <summary>P(τ = t | Y, θ) for each t from 0.</summary>
    public double[] Probabilities { get; private set; } = [];

    /// <summary>Runs ECM, pausing after each step.</summary>
    public IEnumerable<bool> Run(double[] start)
    {
        IrlsStep? last = null;
        foreach (var step in Irls.Climb(glm, rows, glm.At(Padded(start)), FitTolerance))
        {
            last = step;
            yield return true;
        }

        if (evidence == RankEvidence.Marginal)
        {
            // Laplace's method divides by the posterior's density at its mode, here with the full fit's information.
            Vectors.AddScaled(_constants, -1, LogPeaks(last!.Information));
        }

        // ECM stays near the rank that its coefficients were fitted for, so it starts from the most promising one.
        Coefficients = Padded(BestNested(last!));
        if (Array.FindLastIndex(Coefficients, value => value != 0) + 1 is > 0 and var rank)
        {
            var nested = new PenalisedGlm(
                glm.Link, glm.Design.Leading(glm.Design.Rows, rank), glm.Penalty.Leading(rank, rank), glm.Offset);
            var from = new[] { Coefficients[..rank], Padded(start)[..rank] }.Select(nested.At)
                .MaxBy(point => nested.Objective(point, rows));
            foreach (var step in Irls.Climb(nested, rows, from!, FitTolerance))
            {
                Coefficients = Padded(step.To.Coefficients);
                yield return true;
            }
        }

        var joint = LogJoint(_fits.Objectives(Coefficients));
        for (var (iteration, before) = (0, double.NegativeInfinity); ; iteration++)
        {
            var total = RankPrior.LogSum(joint);
            Probabilities = [.. joint.Select(log => Math.Exp(log - total))];
            if (!(total - before > LeastGain) || iteration == MostIterations)
            {
                break;
            }

            (before, joint) = (total, Maximise(joint));
            yield return true;
        }
    }

    // The log prior of each rank, plus the log normalising constant of its coefficients' prior. A flat prior has density 1.
    private static double[] Constants(Matrix precision, double[] logPrior)
    {
        var proper = precision.Copy();
        proper[0, 0] = proper[0, 0] > 0 ? proper[0, 0] : Math.Tau;
        var constants = LogPeaks(Cholesky.TryFactor(proper) ?? throw new SingularFitException());
        Vectors.AddScaled(constants, 1, logPrior);
        return constants;
    }

    // For each t, the log density at its mean of a normal whose precision is the leading t x t block.
    private static double[] LogPeaks(Cholesky precision)
    {
        var peaks = new double[precision.Lower.Rows + 1];
        for (var i = 0; i < precision.Lower.Rows; i++)
        {
            peaks[i + 1] = peaks[i] + Math.Log(precision.Lower[i, i] / Math.Sqrt(Math.Tau));
        }

        return peaks;
    }

    private double[] LogJoint(double[] objectives) =>
        [.. objectives.Zip(_constants, (fit, constant) =>
            double.IsNaN(fit) ? double.NegativeInfinity : (fit / dispersion) + constant)];

    // On the quadratic through the full fit, with information LL' and z = L'θ, column i gains z_i² / 2 over those before it.
    private double[] BestNested(IrlsStep full)
    {
        var z = new double[glm.Design.Columns];
        Products.TransposeTimes(full.Information.Lower, full.To.Coefficients, z);
        var gains = new double[z.Length + 1];
        for (var i = 0; i < z.Length; i++)
        {
            gains[i + 1] = gains[i] + (z[i] * z[i] / 2);
        }

        var rank = LogJoint(gains).Index().MaxBy(each => each.Item).Index;
        z.AsSpan(rank).Clear();
        full.Information.SolveUpper(z);
        return z[..rank];
    }

    private double[] Maximise(double[] joint)
    {
        var weights = Probabilities[..(Array.FindLastIndex(Probabilities, probability => probability > Negligible) + 1)];
        if (weights.Length > 1 && _fits.NewtonStep(Coefficients, weights) is { } step)
        {
            for (var halvings = 0; halvings < Irls.MostHalvings / 4; halvings++)
            {
                var moved = Coefficients.ToArray();
                Vectors.AddScaled(moved.AsSpan(0, step.Length), Math.ScaleB(1, -halvings), step);
                var next = LogJoint(_fits.Objectives(moved));
                if (weights.Select((weight, t) => weight > 0 ? weight * (next[t] - joint[t]) : 0).Sum() > -Negligible)
                {
                    Coefficients = moved;
                    return next;
                }
            }
        }

        return joint;
    }

    private double[] Padded(double[] leading) => [.. leading, .. new double[glm.Design.Columns - leading.Length]];
}
