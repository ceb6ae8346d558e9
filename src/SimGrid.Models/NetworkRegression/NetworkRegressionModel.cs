using SimGrid.Core;

namespace SimGrid.Models.NetworkRegression;

/// <summary>Upton and Carvalho, "Modeling Urban Crime Occurrences via Network Regularized Regression".</summary>
internal sealed class NetworkRegressionModel : Model<NetworkRegressionParameters>
{
    public override string Name => "network-regression";

    public override int Version => 3;

    public override string Summary => "A generalised linear model whose effects vary smoothly over a network, with hot zones.";

    public override IReadOnlyList<TargetDescription> Targets { get; } =
    [
        new("mean", "Each region's mean response."),
        new("effect/intercept", "Each region's intercept in the regression."),
        new("effect/<covariate>", "Each region's slope in the regression."),
        new("rank", "The number of eigenvectors in each effect."),
        new("rank_probability/<term>", "With the paper's priors, each rank's posterior; also zone_rank_probability."),
        new("background", "The coefficients of the rate outside the hot zones."),
        new("dispersion", "A Gaussian variance, or the overdispersion d of counts, as in a variance of mean + d x mean squared."),
        new("residual", "Each fitted region's Pearson residual."),
        new("ppl", "Each fitted region's term of the posterior predictive loss."),
        new("hot_probability", "Each region's probability of being hot, given its response."),
        new("hot_zone", "The regions that are more likely hot than not."),
        new("zone_effect/<term>", "Each region's intercept or slope in the log odds of being hot."),
        new("zone_rank", "The number of eigenvectors in each of those."),
        new(Target.Prediction, "The mean response of the held-out rows."),
    ];

    public override IReadOnlyList<FigureDescription> Figures { get; } =
    [
        new("loop", "A leave-one-out proxy for minus twice the log likelihood; for paper priors, a deviance or Pearson's sum."),
        new("deviance", "The deviance at the posterior mode."),
        new("effective_df", "The sum of the leverages at the posterior mode."),
        new("ppl", "The posterior predictive loss, in sample."),
        new("zone_gain", "The leave-one-out log density that hot zones gain, where they were found.", HigherIsBetter: true),
        .. Convergence.Figures,
        new("iterations", "The sweeps of each chain, including burn_in, if they ran until converged."),
        new("acceptance", "The lowest acceptance rate of the sampler's blocks.", HigherIsBetter: true),
    ];

    public override IEnumerable<ParameterProblem> Check(NetworkRegressionParameters parameters) =>
        NetworkChecks.Problems(parameters);

    public override DataRoles Needs(NetworkRegressionParameters parameters) => DataRoles.Region | DataRoles.Graph;

    public override IEnumerable<string> CheckData(DataSet data, NetworkRegressionParameters parameters) =>
        NetworkChecks.Faults(data, parameters);

    public override IChain Start(DataSet data, NetworkRegressionParameters parameters, FitContext context)
    {
        DataFaults.ThrowIfAny(CheckData(data, parameters));
        return new NetworkChain(data, parameters, context);
    }
}
