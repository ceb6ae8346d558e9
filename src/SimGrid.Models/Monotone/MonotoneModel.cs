using SimGrid.Core;

namespace SimGrid.Models.Monotone;

/// <summary>Bayesian spatial monotonic multiple regression (Rohrbeck, Costain and Frigessi).</summary>
internal sealed class MonotoneModel : Model<MonotoneParameters>
{
    public override string Name => "monotone";

    public override int Version => 3;

    public override string Summary => "A rising surface for each region, smooth or with jumps, that borrows from its neighbours.";

    public override IReadOnlyList<TargetDescription> Targets { get; } =
    [
        new("surface/<region>", "The surface on the link scale, baseline included, on a grid of the region's space."),
        new("extrapolation/<region>", "With domain: union, the same outside the region's space."),
        new(Target.Prediction, "The mean of each held-out response, with predictive intervals."),
        new("redundant/<region>", "The probability that the surface does not depend on each covariate."),
        new("threshold_rate/<region>", "The share of draws in which each threshold effect occurs."),
        new("threshold_location/<region>", "Where each threshold effect starts, for each covariate."),
        new("threshold_level/<region>", "The surface at each threshold effect."),
        new("threshold_jump/<region>", "The rise at each threshold effect."),
        new("points", "Each region's number of support points."),
        new("noise_sd", "Each region's noise, for a Gaussian response."),
        new("baseline", "With baseline: car, each region's intercept."),
    ];

    public override IReadOnlyList<FigureDescription> Figures { get; } =
    [
        .. Convergence.Figures,
        new("acceptance", "The share of proposed moves of points that were accepted.", HigherIsBetter: true),
        new("iterations", "The length of each chain, burn-in included."),
    ];

    public override IEnumerable<ParameterProblem> Check(MonotoneParameters parameters)
    {
        if (parameters.Bounds is { } bounds && !IsRisingPair(bounds))
        {
            yield return new("bounds", "bounds must be [low, high], with low below high");
        }

        if (parameters.CovariateRange is { } range && (range.Count == 0 || !range.Chunk(2).All(IsRisingPair)))
        {
            yield return new("covariate_range", "covariate_range must list pairs of a low and a higher value, as in [0, 1]");
        }

        var length = MonotoneLength.Of(parameters);
        foreach (var problem in ChainLength.Check(length.Looks.First, length.BurnIn, length.Thin, leastDraws: 1))
        {
            yield return problem;
        }

        if (parameters.BirthProbability + parameters.DeathProbability > 1)
        {
            yield return new("birth_probability", "birth_probability and death_probability add up to more than 1");
        }
    }

    public override DataRoles Needs(MonotoneParameters parameters) => DataRoles.Covariates;

    public override IEnumerable<string> CheckData(DataSet data, MonotoneParameters parameters) =>
        MonotoneChecks.Faults(data, parameters);

    public override IChain Start(DataSet data, MonotoneParameters parameters, FitContext context)
    {
        DataFaults.ThrowIfAny(CheckData(data, parameters));
        return new MonotoneChain(new MonotoneProblem(data, parameters, context.PredictionOnly), context);
    }

    private static bool IsRisingPair(IReadOnlyList<double> ends) => ends is [var low, var high] && low < high;
}
