using SimGrid.Core;
using SimGrid.Models.NetworkRegression.Scaled;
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

        // Scaled priors choose zones and overdispersion themselves, so tuning needs one kind of figure for all their models.
        loop = rows.IsStandardised ? -2 * LeaveOneOut.LogDensities(mixture, mode).Sum() : loop;
        var hasLoop = double.IsFinite(loop) && !influences.Any(influence => influence.IsSaturated);
        return
        [
            new("loop", hasLoop ? loop : null),
            new("deviance", deviance),
            new("effective_df", influences.Sum(influence => influence.Leverages.Sum())),
        ];
    }

    // Each row's predictor in one block, had the row been left out.
    private static (Influence Influence, GlmPoint Point) LeaveOut(Mixture mixture, MixtureState mode, double[] hot, int block)
    {
        var glm = mixture.Blocks[block];
        var point = mode.Points[block];
        var influence = new Influence(glm, mixture.ObservedWeights(mode, hot, block));
        var rows = mixture.RowsOf(block, hot);
        var without = new GlmPoint([], hot.Length);
        for (var region = 0; region < hot.Length; region++)
        {
            without.Predictor[region] = point.Predictor[region] + influence.Shift(region, rows.Score(point, region));
        }

        glm.Link.Evaluate(without.Predictor, without.Cumulant, without.Mean, without.Variance);
        return (influence, without);
    }
}
