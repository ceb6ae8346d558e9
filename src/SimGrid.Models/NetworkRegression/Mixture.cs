using SimGrid.Numerics.Glm;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression;

/// <summary>A point for each block of a <see cref="Mixture"/>, and the dispersion.</summary>
internal sealed record MixtureState(GlmPoint[] Points, double Dispersion)
{
    public double DispersionOf(int block) => block == Mixture.Zone ? 1 : Dispersion;
}

/// <summary>
/// Model (2.4) of Upton and Carvalho at fixed ranks. Given which regions are hot it is three separate regressions, its blocks.
/// Without hot zones it has the first alone, and every region is hot.
/// </summary>
internal sealed class Mixture(RegionRows rows, PenalisedGlm[] blocks)
{
    public const int Hot = 0;
    public const int Background = 1;
    public const int Zone = 2;

    private readonly GlmRows[] _weighted = [.. blocks.Select(_ => GlmRows.Empty(rows.Count))];

    public RegionRows Rows => rows;

    public PenalisedGlm[] Blocks => blocks;

    public bool IsMixed => blocks.Length > 1;

    public bool HasDispersion => rows.Link == CanonicalLink.Identity;

    /// <summary>The rows, and each coefficient with a proper prior, since that prior scales with a Gaussian variance.</summary>
    public int DispersionFreedom { get; } = rows.FittedCount
        + blocks.Take(Zone).Sum(glm => Enumerable.Range(0, glm.Penalty.Rows).Count(i => glm.Penalty[i, i] > 0));

    /// <summary>Turns each region's probability of being hot into a draw of whether it is.</summary>
    public static void DrawZones(double[] hot, RandomStream random)
    {
        for (var region = 0; region < hot.Length; region++)
        {
            hot[region] = random.Uniform() < hot[region] ? 1 : 0;
        }
    }

    /// <summary>How far the hot rate lies above the background's, summed over the regions by their chance of being hot.</summary>
    public static double HotExcess(MixtureState state, double[] hot) =>
        hot.Select((share, region) => share * (state.Points[Hot].Mean[region] - state.Points[Background].Mean[region])).Sum();

    public double DrawDispersion(GlmPoint[] points, double[] hot, RandomStream random) =>
        PenalisedSquares(points, hot) / random.ChiSquare(DispersionFreedom);

    /// <summary>Writes each region's probability of being hot given its response (4.2). Returns the scaled deviance.</summary>
    public double Weigh(MixtureState state, double[] hot)
    {
        var points = state.Points;
        var deviance = 0.0;
        for (var region = 0; region < rows.Count; region++)
        {
            var ifHot = -rows.Deviance(points[Hot], region) / (2 * state.Dispersion);
            if (!IsMixed)
            {
                hot[region] = 1;
                deviance -= 2 * ifHot;
                continue;
            }

            ifHot += points[Zone].Predictor[region];
            var ifNot = -rows.Deviance(points[Background], region) / (2 * state.Dispersion);
            var ratio = Math.Exp(-Math.Abs(ifHot - ifNot));
            hot[region] = (ifHot > ifNot ? 1 : ratio) / (1 + ratio);
            deviance -= 2 * (Math.Max(ifHot, ifNot) + Math.Log(1 + ratio) - points[Zone].Cumulant[region]);
        }

        return deviance;
    }

    /// <summary>The objective of EM, up to a constant. Also writes the probabilities of <see cref="Weigh"/>.</summary>
    public double LogPosterior(MixtureState state, double[] hot)
    {
        var deviance = Weigh(state, hot);
        var roughness = 0.0;
        for (var block = 0; block < blocks.Length; block++)
        {
            roughness += blocks[block].Roughness(state.Points[block]) / state.DispersionOf(block);
        }

        var ofDispersion = (rows.FittedCount * Math.Log(state.Dispersion)) + rows.DevianceOffset;
        return NegativeBinomialCounts.LogPrior(rows.LogOverdispersion) - (0.5 * (deviance + ofDispersion + roughness));
    }

    /// <summary>
    /// A block's rows, given indicators or probabilities of being hot. The next call for the block overwrites them.
    /// </summary>
    public GlmRows RowsOf(int block, double[] hot)
    {
        var (response, size) = _weighted[block];
        for (var region = 0; region < rows.Count; region++)
        {
            var weight = block == Background ? 1 - hot[region] : hot[region];
            if (!rows.IsFitted[region])
            {
                response[region] = 0;
                size[region] = 0;
            }
            else if (block == Zone)
            {
                response[region] = weight;
                size[region] = 1;
            }
            else
            {
                response[region] = weight * rows.Fitted.Response[region];
                size[region] = weight * rows.Fitted.Size[region];
            }
        }

        return _weighted[block];
    }

    /// <summary>
    /// Each row's curvature in one block's predictor, which is that of the mixture's likelihood. EM's own weights count the
    /// unknown zones as data, and would understate how far a row pulls its fit.
    /// </summary>
    public double[] ObservedWeights(MixtureState state, double[] hot, int block)
    {
        var point = state.Points[block];
        var sizes = RowsOf(block, hot).Size;
        var weights = new double[hot.Length];
        for (var region = 0; region < hot.Length; region++)
        {
            var score = block == Zone ? sizes[region] : rows.Fitted.Score(point, region);
            var missing = hot[region] * (1 - hot[region]) * score * score / state.DispersionOf(block);
            weights[region] = Math.Max(0, (sizes[region] * point.Variance[region]) - missing);
        }

        return weights;
    }

    /// <summary>The residual sum of squares of a Gaussian response, plus the penalties that scale with its variance.</summary>
    public double PenalisedSquares(GlmPoint[] points, double[] hot)
    {
        var sum = 0.0;
        for (var block = 0; block < Math.Min(blocks.Length, Zone); block++)
        {
            sum += blocks[block].Roughness(points[block]);
            for (var region = 0; region < rows.Count; region++)
            {
                var residual = rows.Fitted.Score(points[block], region);
                var weight = block == Hot ? hot[region] : 1 - hot[region];
                sum += weight * residual * residual;
            }
        }

        return sum;
    }

    /// <summary>The state at these points, with the dispersion that suits them best.</summary>
    public MixtureState StateAt(GlmPoint[] points, double[] hot) =>
        new(points, HasDispersion ? Math.Max(PenalisedSquares(points, hot) / rows.FittedCount, 1e-200) : 1);
}
