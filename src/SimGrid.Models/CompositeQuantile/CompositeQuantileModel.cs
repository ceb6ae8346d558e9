using SimGrid.Core;

namespace SimGrid.Models.CompositeQuantile;

internal sealed class CompositeQuantileModel : SpatiotemporalModel<CompositeQuantileParameters>
{
    public override string Name => "composite-quantile";

    public override string Summary => "Several quantiles with shared slopes that vary by region, and spatiotemporal effects.";

    public override IEnumerable<ParameterProblem> Check(CompositeQuantileParameters parameters) =>
        base.Check(parameters).Concat(QuantileProblems(parameters));

    private static IEnumerable<ParameterProblem> QuantileProblems(CompositeQuantileParameters parameters)
    {
        if (parameters.Quantiles is not { } quantiles)
        {
            yield break;
        }

        if (parameters.Levels != CompositeQuantileParameters.DefaultLevels)
        {
            yield return new("quantiles", "give levels or quantiles, not both");
        }
        else if (quantiles.Count is 0 or > 99 || quantiles.Distinct().Count() < quantiles.Count)
        {
            yield return new("quantiles", "quantiles must list 1 to 99 different levels");
        }
    }
}
