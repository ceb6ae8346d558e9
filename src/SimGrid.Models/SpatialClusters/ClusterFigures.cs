using SimGrid.Core;

namespace SimGrid.Models.SpatialClusters;

/// <summary>The model's own figures: the top particle's scores, and the hyperparameters, named as the parameters are.</summary>
internal static class ClusterFigures
{
    private const string LogPosterior = "log_posterior";
    private const string LogMarginalLikelihood = "log_marginal_likelihood";
    private const string FinalLikelihood = "final_log_marginal_likelihood";
    private const string NoiseFreedom = "noise_freedom";
    private const string NoiseScale = "noise_scale";

    public static IReadOnlyList<FigureDescription> Descriptions { get; } =
    [
        new(LogMarginalLikelihood, "The log density of the data given the top particle, in the search.", HigherIsBetter: true),
        new(LogPosterior, "That plus the log of the top particle's unnormalised prior.", HigherIsBetter: true),
        new(FinalLikelihood, "The same density at the variances of the estimates.", HigherIsBetter: true),
        .. Describe(ClusterTargets.Intercept, letter: 'a'),
        .. Describe(ClusterTargets.Slope, letter: 'b'),
        new(NoiseFreedom, "The degrees of freedom of the noise variance's prior."),
        new(NoiseScale, "The scale of the noise variance's prior."),
    ];

    /// <param name="final">The posterior of the estimates.</param>
    public static List<Metric> Of(ClusterPosterior search, ClusterPosterior final, Particle top)
    {
        List<Metric> figures =
        [
            new(LogPosterior, top.LogPosterior),
            new(LogMarginalLikelihood, search.LogMarginalLikelihood(top.Score)),
            new(FinalLikelihood, final.LogMarginalLikelihood(final.Rescore(top).Score)),
        ];
        foreach (var (searched, refitted) in search.Spaces.Zip(final.Spaces))
        {
            var name = searched.Coefficient.Name;
            figures.Add(new(Within(name), searched.Coefficient.Within));
            figures.Add(new(FinalWithin(name), refitted.Coefficient.Within));
            figures.Add(new(Between(name), searched.Coefficient.Between));
            figures.Add(new(Centre(name), searched.Coefficient.Centre));
        }

        figures.Add(new(NoiseFreedom, search.Noise.Freedom));
        figures.Add(new(NoiseScale, search.Noise.Scale));
        return figures;
    }

    private static FigureDescription[] Describe(string coefficient, char letter) =>
    [
        new(Within(coefficient), $"The {letter}1 of the search."),
        new(FinalWithin(coefficient), $"The {letter}1 of the estimates and intervals."),
        new(Between(coefficient), $"The {letter}2 of both."),
        new(Centre(coefficient), $"The prior mean of a cluster's mean {coefficient}."),
    ];

    private static string Within(string coefficient) => $"{coefficient}_within";

    private static string FinalWithin(string coefficient) => $"final_{coefficient}_within";

    private static string Between(string coefficient) => $"{coefficient}_between";

    private static string Centre(string coefficient) => $"{coefficient}_centre";
}
