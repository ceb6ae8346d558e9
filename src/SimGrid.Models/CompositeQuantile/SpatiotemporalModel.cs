using SimGrid.Core;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// What the two samplers of the supplement to "Bayesian Spatiotemporal Modeling for the Inpatient Hospital Costs of
/// Alcohol-related Disorders" have in common.
/// </summary>
internal abstract class SpatiotemporalModel<TParameters> : Model<TParameters>
    where TParameters : SpatiotemporalParameters, new()
{
    private const int MostPeriods = 200;
    private const int MostSlopes = 500;
    private const int MostEffects = 2_000_000;

    public override int Version => 3;

    public override IReadOnlyList<TargetDescription> Targets { get; } =
    [
        new("beta", "The fixed slopes."),
        new("theta", "Each region's departure from each slope."),
        new("slope", "Their sum. The generator scores it as slope_varying and slope_constant."),
        new("spatial", "Each region's effect."),
        new("temporal", "Each period's effect."),
        new("interaction", "The effect of each region in each period."),
        new("alpha", "The intercept of each level."),
        new("scale", "The noise's scale at each level, or for the mean its variance."),
        new("variance", "The prior variances, as posterior medians: spatial, temporal, interaction, beta/<x> and theta/<x>."),
        new("beta_selected", "The fixed slopes whose interval excludes 0."),
        new("theta_selected", "The departures whose interval excludes 0."),
        new(Target.Prediction, "The held-out responses, with the intercept of the median level or of the mean."),
    ];

    public override IReadOnlyList<FigureDescription> Figures { get; } =
        [new("check_loss", "The mean check loss of the fitted rows, over 19 fixed levels."), .. Convergence.Figures];

    public override IEnumerable<ParameterProblem> Check(TParameters parameters)
    {
        var length = RunLength.Of(parameters, hasBasis: false);
        return ChainLength.Check(length.BurnIn + length.Looks.First, length.BurnIn, parameters.Thin ?? 1, leastDraws: 2);
    }

    public override DataRoles Needs(TParameters parameters) => DataRoles.None;

    public override IEnumerable<string> CheckData(DataSet data, TParameters parameters)
    {
        var periods = CellLayout.TimesOf(data).Length;
        var slopes = data.Rows.Covariates.Count;
        if (periods > MostPeriods)
        {
            yield return $"each distinct time is a period, and there are {periods}; the limit is {MostPeriods}, so group them";
        }

        if (slopes > MostSlopes || Effects.Count(slopes, data.Regions.Count, periods, parameters.VaryingSlopes) > MostEffects)
        {
            yield return $"the limits are {MostSlopes} covariates and {MostEffects} effects in all";
        }

        if (data.Network is null && data.Regions.Count > OptionalRoles.MostRegionsWithoutGraph)
        {
            yield return $"there are {data.Regions.Count} regions, and more than {OptionalRoles.MostRegionsWithoutGraph} "
                + "need a graph";
        }

        if (data.Rows.Response.Distinct().Take(2).Count() < 2)
        {
            yield return "the response is constant";
        }

        foreach (var covariate in data.Rows.Covariates.Where(x => x.Values.All(value => value == x.Values[0] && value != 0)))
        {
            yield return $"covariate '{covariate.Name}' is constant, so it cannot be told from the intercept";
        }
    }

    public override IChain Start(DataSet data, TParameters parameters, FitContext context) =>
        new SpatiotemporalChain(OptionalRoles.Filled(data), parameters, context);
}
