using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>Whether a mixture has zones that the regression alone cannot explain. The limits were set by simulation.</summary>
internal static class ZoneTest
{
    // In leave-one-out log density.
    private const double ClearGain = 3;
    private const double LargestLoss = 10;

    private const double LeastCoherence = 0.2;
    private const double LeastOverlap = 0.6;
    private const double StarkRatio = 8;
    private const double LargestStarkShare = 0.2;

    /// <summary>Leaving one out overstates the worth of zones, and Laplace's marginal likelihood understates it.</summary>
    public static double Merit(Candidate candidate) => candidate.Evidence + candidate.Predictive;

    /// <param name="mayBeScattered">The user has said how the odds of being hot vary.</param>
    public static bool Passes(CandidateFit fit, Candidate mixed, Candidate unmixed, bool mayBeScattered)
    {
        var hasBothKinds = fit.Hot.Max() > 0.5 && fit.Hot.Min() < 0.5 && Mixture.HotExcess(fit.State, fit.Hot) > 0;
        if (!hasBothKinds || (!mayBeScattered && Coherence(fit) < LeastCoherence))
        {
            return false;
        }

        var gain = mixed.Predictive - unmixed.Predictive;
        return (gain > ClearGain && Merit(mixed) > Merit(unmixed)) || (gain > -LargestLoss && IsStark(fit));
    }

    /// <summary>
    /// Whether a mixture of constant rates needs overdispersion that a varying intercept does without. It has then cut a rough
    /// map in two, and taken the rest of its pattern for noise.
    /// </summary>
    public static bool CallsPatternNoise(Candidate mixed, Candidate unmixed) =>
        mixed.IsOverdispersed && !unmixed.IsOverdispersed
        && mixed.Shapes[Mixture.Hot][0].Rank < unmixed.Shapes[Mixture.Hot][0].Rank;

    /// <summary>Whether two fits' probabilities of being hot overlap, by the coefficient of Dice.</summary>
    public static bool Agree(double[] first, double[] second) =>
        2 * first.Zip(second, Math.Min).Sum() > LeastOverlap * (first.Sum() + second.Sum());

    // 0 if the odds do not know which regions are hot, as when a mixture fits only skewed noise, and 1 if they know for sure.
    private static double Coherence(CandidateFit fit)
    {
        var share = fit.Hot.Average();
        var chanceOfHotRegions = Vectors.Dot(fit.Hot, fit.State.Points[Mixture.Zone].Mean) / fit.Hot.Sum();
        return (chanceOfHotRegions - share) / (1 - share);
    }

    // A few places with many times the rate of all others are zones, even if a rough intercept can predict them as well.
    private static bool IsStark(CandidateFit fit)
    {
        var points = fit.State.Points;
        var hotRate = Vectors.Dot(fit.Hot, Array.ConvertAll(points[Mixture.Hot].Predictor, Math.Exp));
        var backgroundRate = Vectors.Dot(fit.Hot, Array.ConvertAll(points[Mixture.Background].Predictor, Math.Exp));
        return fit.Mixture.Rows.MeanLink == CanonicalLink.Log
            && fit.Hot.Average() < LargestStarkShare
            && hotRate > StarkRatio * backgroundRate;
    }
}
