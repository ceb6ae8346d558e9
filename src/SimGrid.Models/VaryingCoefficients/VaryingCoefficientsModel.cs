using SimGrid.Core;
using SimGrid.Numerics.Chains;
using static System.FormattableString;

namespace SimGrid.Models.VaryingCoefficients;

/// <summary>The geographically varying coefficient model of Assunção (2003).</summary>
internal sealed class VaryingCoefficientsModel : Model<VaryingCoefficientsParameters>
{
    private const int MostStoredValues = 100_000_000;

    public override string Name => "varying-coefficients";

    public override int Version => 2;

    public override string Summary => "A generalised linear model for each region, with a CAR prior on every coefficient.";

    public override IReadOnlyList<TargetDescription> Targets { get; } =
    [
        new("surface/<region>", "The linear predictor on a grid of the region's covariate space, with intervals."),
        new(PosteriorReport.Intercept, "Each region's linear predictor where all covariates are 0, with intervals."),
        new("slope/<covariate>", "Each region's slope, with intervals."),
        new(Target.Prediction, "The mean response of the held-out rows, with predictive intervals."),
    ];

    public override IReadOnlyList<FigureDescription> Figures => Convergence.Figures;

    public override IEnumerable<ParameterProblem> Check(VaryingCoefficientsParameters parameters) =>
        ChainLength.Check(parameters.Iterations, parameters.Discarded, parameters.Spacing, ChainDiagnostics.LeastDraws);

    public override DataRoles Needs(VaryingCoefficientsParameters parameters) => DataRoles.Covariates;

    public override IEnumerable<string> CheckData(DataSet data, VaryingCoefficientsParameters parameters)
    {
        if (data.Rows.Count == 0)
        {
            return ["there are no rows to fit"];
        }

        var values = (double)parameters.Chains * parameters.Kept * (data.Regions.Count + 1) * (data.Rows.Covariates.Count + 2);
        if (values > MostStoredValues)
        {
            return [Invariant($"the kept draws would hold {values:N0} numbers, more than {MostStoredValues:N0}; raise thin")];
        }

        var faults = parameters.Family.Faults(data.Rows).ToList();
        return faults.Count > 0 ? faults : StartingPoint.Faults(new Standardisation(data, parameters).Data, parameters);
    }

    public override IChain Start(DataSet data, VaryingCoefficientsParameters parameters, FitContext context)
    {
        DataFaults.ThrowIfAny(CheckData(data, parameters));
        return new CoefficientChain(data, parameters, context);
    }
}
