using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>
/// How well each response is predicted from the others, without refitting. A predictor's normal posterior loses the row's own
/// share, and the likelihood is integrated over what is left (Vehtari et al. 2016).
/// </summary>
internal static class LeaveOneOut
{
    private const double LeastShareLeft = 1e-6;

    /// <summary>The log predictive density of each fitted region.</summary>
    public static double[] LogDensities(Mixture mixture, MixtureState mode)
    {
        var rows = mixture.Rows;
        var hot = new double[rows.Count];
        mixture.Weigh(mode, hot);
        var likelihood = new RowLikelihood(rows, mode);
        Normal[][] without = [.. mixture.Blocks.Select((_, block) => Without(mixture, mode, hot, block))];
        return [.. Enumerable.Range(0, rows.Count).Where(region => rows.IsFitted[region]).Select(Of)];

        double Of(int region)
        {
            var ifHot = likelihood.Integrated(region, without[Mixture.Hot][region]);
            if (!mixture.IsMixed)
            {
                return ifHot;
            }

            var ifNot = likelihood.Integrated(region, without[Mixture.Background][region]);
            return RowLikelihood.Mixed(ifHot, ifNot, without[Mixture.Zone][region].Centre);
        }
    }

    private static Normal[] Without(Mixture mixture, MixtureState mode, double[] hot, int block)
    {
        var glm = mixture.Blocks[block];
        var point = mode.Points[block];
        var weights = mixture.ObservedWeights(mode, hot, block);
        var variances = (glm.Information(weights) ?? throw new SingularFitException()).QuadraticForms(glm.Design);
        var rows = mixture.RowsOf(block, hot);
        var centre = block == Mixture.Zone ? 0 : mixture.Rows.Centre;
        var predictors = new Normal[hot.Length];
        for (var region = 0; region < hot.Length; region++)
        {
            var variance = variances[region] / Math.Max(1 - (weights[region] * variances[region]), LeastShareLeft);
            var predictor = point.Predictor[region] - glm.Offset[region] + centre;
            predictors[region] = new(predictor - (variance * rows.Score(point, region)), variance * mode.DispersionOf(block));
        }

        return predictors;
    }
}

/// <summary>What is known of a predictor.</summary>
internal readonly record struct Normal(double Centre, double Variance);
