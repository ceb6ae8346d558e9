using SimGrid.Core;
using SimGrid.Numerics;

namespace SimGrid.Models.Linear;

internal sealed record OlsParameters
{
    [Parameter("Level of the intervals.", Above = 0, Below = 1)]
    public double Level { get; init; } = 0.95;
}

internal sealed class OlsModel : Model<OlsParameters>
{
    public override string Name => "ols";

    public override int Version => 1;

    public override string Summary => "Least squares with an intercept, and t intervals.";

    public override IReadOnlyList<TargetDescription> Targets { get; } =
    [
        new("slope", "The slope; with several covariates, one for each."),
        new(Target.Prediction, "The held-out responses, with prediction intervals."),
    ];

    public override DataRoles Needs(OlsParameters parameters) => DataRoles.Covariates;

    public override IEnumerable<string> CheckData(DataSet data, OlsParameters parameters)
    {
        var needed = data.Rows.Covariates.Count + 2;
        return data.Rows.Count >= needed
            ? []
            : [$"ols needs at least {needed} rows for a standard error, and has {data.Rows.Count}"];
    }

    public override IChain Start(DataSet data, OlsParameters parameters, FitContext context)
    {
        var fit = new LeastSquares(data.Rows);
        var multiplier = Quantiles.CentralStudentT(parameters.Level, fit.Freedom);
        var covariates = data.Rows.Covariates;
        var slope = covariates.Count == 1
            ? Target.Scalar("slope", 0)
            : Target.Vector("slope", [.. covariates.Select(covariate => covariate.Name)], new double[covariates.Count]);
        List<Target> targets = [Fill(slope, fit.Slope, multiplier)];
        if (data.Holdout is { } holdout)
        {
            var prediction = Target.Vector(Target.Prediction, holdout.Labels, new double[holdout.Count]);
            targets.Add(Fill(prediction, row => fit.Predict(holdout, row), multiplier));
        }

        return new FinishedChain(new FitResult(targets));
    }

    private static Target Fill(Target target, Func<int, (double Estimate, double Se)> element, double multiplier)
    {
        var count = target.Values.Length;
        var se = new double[count];
        var lower = new double[count];
        var upper = new double[count];
        for (var i = 0; i < count; i++)
        {
            var (estimate, error) = element(i);
            target.Values[i] = estimate;
            se[i] = error;
            lower[i] = estimate - (multiplier * error);
            upper[i] = estimate + (multiplier * error);
        }

        return target with { Se = se, Lower = lower, Upper = upper };
    }
}
