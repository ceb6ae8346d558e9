using SimGrid.Core;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression;

/// <summary>The deviance, the effective degrees of freedom and the leave-one-out proxy at the posterior mode.</summary>
internal static class ModeFigures
{
    public static Metric[] Of(Mixture mixture, MixtureState mode)
    {
        var rows = mixture.Rows;
        var hot = new double[mixture.Rows.Count];
        var deviance = mixture.Weigh(mode, hot) * mode.Dispersion;
        Influence[] influences;
        double loop;
        if (mixture.IsMixed || rows.Counts is not null)
        {
            var blocks = mixture.Blocks.Select((_, block) => LeaveOut(mixture, mode, hot, block)).ToArray();
            influences = [.. blocks.Select(block => block.Influence)];
            var leftOut = mode with { Points = [.. blocks.Select(block => block.Point)] };
            loop = mixture.Weigh(leftOut, hot) + (rows.FittedCount * Math.Log(mode.Dispersion)) + rows.DevianceOffset;
        }
        else
        {
            influences = [Influence.At(mixture.Blocks[0], rows.Fitted, mode.Points[0])];
            loop = influences[0].Loop(rows.Fitted, mode.Points[0]);
        }

        var hasLoop = double.IsFinite(loop) && !influences.Any(influence => influence.IsSaturated);
        return
        [
            new("loop", hasLoop ? loop : null),
            new("deviance", deviance),
            new("effective_df", influences.Sum(influence => influence.Leverages.Sum())),
        ];
    }

    // Each row's predictor in one block, had the row been left out. The curvature is that of the mixture's likelihood: EM's
    // own weights count the unknown zones as data, and would understate how far a row pulls its fit.
    private static (Influence Influence, GlmPoint Point) LeaveOut(Mixture mixture, MixtureState mode, double[] hot, int block)
    {
        var glm = mixture.Blocks[block];
        var point = mode.Points[block];
        var rows = mixture.RowsOf(block, hot);
        var weights = new double[hot.Length];
        for (var region = 0; region < hot.Length; region++)
        {
            var score = block == Mixture.Zone ? rows.Size[region] : mixture.Rows.Fitted.Score(point, region);
            var missing = hot[region] * (1 - hot[region]) * score * score / mode.DispersionOf(block);
            weights[region] = Math.Max(0, (rows.Size[region] * point.Variance[region]) - missing);
        }

        var influence = new Influence(glm, weights);
        var without = new GlmPoint([], hot.Length);
        for (var region = 0; region < hot.Length; region++)
        {
            without.Predictor[region] = point.Predictor[region] + influence.Shift(region, rows.Score(point, region));
        }

        glm.Link.Evaluate(without.Predictor, without.Cumulant, without.Mean, without.Variance);
        return (influence, without);
    }
}
