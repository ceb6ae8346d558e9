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
    private const double FitTolerance = 1e-6;
    private const double LeastGain = 1e-2;
    private const double Negligible = 1e-8;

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
        foreach (var pause in FitLeading(Padded(start)))
        {
            yield return pause;
        }

        foreach (var pause in Iterate())
        {
            yield return pause;
        }
    }

    // Fits the coefficients up to the last that is not 0, from the better of their own values and the start's.
    private IEnumerable<bool> FitLeading(double[] start)
    {
        var rank = Array.FindLastIndex(Coefficients, value => value != 0) + 1;
        if (rank == 0)
        {
            yield break;
        }

        var design = glm.Design.Leading(glm.Design.Rows, rank);
        var nested = new PenalisedGlm(glm.Link, design, glm.Penalty.Leading(rank, rank), glm.Offset);
        GlmPoint[] candidates = [nested.At(Coefficients[..rank]), nested.At(start[..rank])];
        var from = candidates.MaxBy(point => nested.Objective(point, rows))!;
        foreach (var step in Irls.Climb(nested, rows, from, FitTolerance))
        {
            Coefficients = Padded(step.To.Coefficients);
            yield return true;
        }
    }

    private IEnumerable<bool> Iterate()
    {
        var joint = LogJoint(_fits.Objectives(Coefficients));
        var before = double.NegativeInfinity;
        for (var iteration = 0; ; iteration++)
        {
            var total = RankPrior.LogSum(joint);
            Probabilities = [.. joint.Select(log => Math.Exp(log - total))];
            if (!(total - before > LeastGain) || iteration == MostIterations)
            {
                break;
            }

            before = total;
            joint = Maximise(joint);
            yield return true;
        }
    }

    // The log prior of each rank, plus the log normalising constant of its coefficients' prior. A flat prior has density 1.
    private static double[] Constants(Matrix precision, double[] logPrior)
    {
        var proper = precision.Copy();
        if (!(proper[0, 0] > 0))
        {
            proper[0, 0] = Math.Tau;
        }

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

    private double[] LogJoint(double[] objectives)
    {
        var joint = new double[objectives.Length];
        for (var rank = 0; rank < joint.Length; rank++)
        {
            var fit = objectives[rank];
            joint[rank] = double.IsNaN(fit) ? double.NegativeInfinity : (fit / dispersion) + _constants[rank];
        }

        return joint;
    }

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
        var highestRank = Array.FindLastIndex(Probabilities, probability => probability > Negligible);
        var weights = Probabilities[..(highestRank + 1)];
        if (highestRank < 1 || _fits.NewtonStep(Coefficients, weights) is not { } step)
        {
            return joint;
        }

        for (var halvings = 0; halvings < Irls.MostHalvings / 4; halvings++)
        {
            var moved = Coefficients.ToArray();
            Vectors.AddScaled(moved.AsSpan(0, step.Length), Math.ScaleB(1, -halvings), step);
            var next = LogJoint(_fits.Objectives(moved));
            var gain = weights.Select((weight, t) => weight > 0 ? weight * (next[t] - joint[t]) : 0).Sum();
            if (gain > -Negligible)
            {
                Coefficients = moved;
                return next;
            }
        }

        return joint;
    }

    private double[] Padded(double[] leading) => [.. leading, .. new double[glm.Design.Columns - leading.Length]];
}
