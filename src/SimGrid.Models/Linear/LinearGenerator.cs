using System.Runtime.InteropServices;
using SimGrid.Core;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Linear;

internal sealed record LinearParameters
{
    [Parameter("Number of observations.", AtLeast = 1, AtMost = 10_000_000)]
    public int N { get; init; } = 50;

    [Parameter("True intercept.")]
    public double Intercept { get; init; } = 1;

    [Parameter("True slope.")]
    public double Slope { get; init; } = 2;

    [Parameter("Scale of the errors.", AtLeast = 0)]
    public double Sigma { get; init; } = 1;

    [Parameter("Distribution of the errors. The skewed ones are centred; none is rescaled.")]
    public ErrorDistribution Error { get; init; } = ErrorDistribution.Normal;

    [Parameter("Multiply each error by |x|.")]
    public bool Heteroscedastic { get; init; }
}

internal sealed class LinearGenerator : Generator<LinearParameters>
{
    public override string Name => "linear";

    public override int Version => 1;

    public override string Summary => "A straight line with noise: y = intercept + slope x + sigma e, with x standard normal.";

    public override IReadOnlyList<TargetDescription> Targets { get; } =
        [new("slope", "The true slope."), new("intercept", "The true intercept.")];

    public override DataRoles Provides(LinearParameters parameters) => DataRoles.Covariates;

    public override Sample Generate(LinearParameters parameters, RandomStream random)
    {
        var x = new double[parameters.N];
        var y = new double[parameters.N];
        for (var i = 0; i < x.Length; i++)
        {
            x[i] = random.Normal();
            var scale = parameters.Heteroscedastic ? parameters.Sigma * Math.Abs(x[i]) : parameters.Sigma;
            y[i] = parameters.Intercept + (parameters.Slope * x[i]) + (scale * parameters.Error.Draw(random));
        }

        var rows = new Observations
        {
            Labels = new NumberedLabels(x.Length),
            Response = ImmutableCollectionsMarshal.AsImmutableArray(y),
            Covariates = [new Covariate("x", ImmutableCollectionsMarshal.AsImmutableArray(x))],
        };
        return new Sample(
            new DataSet { Rows = rows },
            [Target.Scalar("slope", parameters.Slope), Target.Scalar("intercept", parameters.Intercept)]);
    }
}
