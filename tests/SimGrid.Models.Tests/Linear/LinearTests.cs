using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using SimGrid.Core;
using SimGrid.Models.Linear;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.Linear;

public class LinearTests
{
    private readonly RandomStream _random = new(5);

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Slopes_and_predictions_match_the_normal_equations(int covariates)
    {
        Observations rows = Rows(30, covariates), holdout = Rows(3, covariates);
        var targets = Fit(new DataSet { Rows = rows, Holdout = holdout }, level: 0.9);

        var x = Design(rows);
        var y = Vector<double>.Build.DenseOfEnumerable(rows.Response);
        var inverse = x.TransposeThisAndMultiply(x).Inverse();
        var beta = inverse * x.TransposeThisAndMultiply(y);
        var freedom = 30 - covariates - 1;
        var variance = Math.Pow((y - (x * beta)).L2Norm(), 2) / freedom;
        for (var j = 0; j < covariates; j++)
        {
            Check(targets[0], j, beta[j + 1], variance * inverse[j + 1, j + 1]);
        }

        foreach (var (i, row) in Design(holdout).EnumerateRowsIndexed())
        {
            Check(targets[1], i, row * beta, variance * (1 + (row * inverse * row)));
        }

        void Check(Target target, int i, double estimate, double squaredError)
        {
            var reach = StudentT.InvCDF(0, 1, freedom, 0.95) * Math.Sqrt(squaredError);
            Assert.Equal(estimate, target.Values[i], 1e-10);
            Assert.Equal(Math.Sqrt(squaredError), target.Se![i], 1e-10);
            Assert.Equal(estimate - reach, target.Lower![i], 1e-9);
            Assert.Equal(estimate + reach, target.Upper![i], 1e-9);
        }
    }

    [Fact]
    public void A_covariate_far_from_zero_keeps_its_digits()
    {
        var rows = new Observations
        {
            Labels = new NumberedLabels(4),
            Covariates = [new("year", [1e8, 1e8 + 1, 1e8 + 2, 1e8 + 3])],
            Response = [1, 3, 2, 6],
        };
        Assert.Equal(1.4, Fit(new DataSet { Rows = rows })[0].Values[0], 1e-14);
    }

    [Fact]
    public void A_collinear_covariate_is_named()
    {
        var rows = Rows(10, 1);
        var twice = new Covariate("twice", [.. rows.Covariates[0].Values.Select(x => (2 * x) + 1)]);
        var data = new DataSet
        {
            Rows = new() { Labels = rows.Labels, Response = rows.Response, Covariates = [rows.Covariates[0], twice] },
        };
        Assert.Contains("'twice'", Assert.Throws<FitException>(() => Fit(data)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(ErrorDistribution.Normal, false)]
    [InlineData(ErrorDistribution.Normal, true)]
    [InlineData(ErrorDistribution.T3, false)]
    [InlineData(ErrorDistribution.Cauchy, false)]
    [InlineData(ErrorDistribution.Lognormal, false)]
    [InlineData(ErrorDistribution.ChiSquare, false)]
    [InlineData(ErrorDistribution.Gamma, false)]
    internal void The_generator_draws_the_errors_it_names(ErrorDistribution error, bool heteroscedastic)
    {
        var parameters = new LinearParameters
        {
            N = 20_000,
            Intercept = -1,
            Slope = 3,
            Sigma = 2,
            Error = error,
            Heteroscedastic = heteroscedastic,
        };
        var rows = new LinearGenerator().Generate(parameters, _random).Data.Rows;
        var errors = rows.Covariates[0].Values.Zip(
            rows.Response, (x, y) => (y + 1 - (3 * x)) / 2 / (heteroscedastic ? Math.Abs(x) : 1));
        Distribution.AssertFollows(rows.Covariates[0].Values, x => Normal.CDF(0, 1, x));
        Distribution.AssertFollows(errors, e => error switch
        {
            ErrorDistribution.T3 => StudentT.CDF(0, 1, 3, e),
            ErrorDistribution.Cauchy => Cauchy.CDF(0, 1, e),
            ErrorDistribution.Lognormal => LogNormal.CDF(0, 1, e + Math.Sqrt(Math.E)),
            ErrorDistribution.ChiSquare => ChiSquared.CDF(3, e + 3),
            ErrorDistribution.Gamma => Gamma.CDF(2, 2, e + 1),
            _ => Normal.CDF(0, 1, e),
        });
    }

    private static Matrix<double> Design(Observations rows) =>
        Matrix<double>.Build.Dense(
            rows.Count, rows.Covariates.Count + 1, (i, j) => j == 0 ? 1 : rows.Covariates[j - 1].Values[i]);

    private IReadOnlyList<Target> Fit(DataSet data, double level = 0.95) =>
        new OlsModel().Start(data, new OlsParameters { Level = level }, new(_random)).Finish().Targets;

    private Observations Rows(int count, int covariates) => new()
    {
        Labels = new NumberedLabels(count),
        Response = [.. Enumerable.Range(0, count).Select(_ => _random.Normal())],
        Covariates = [.. Enumerable.Range(0, covariates)
            .Select(j => new Covariate($"x{j}", [.. Enumerable.Range(0, count).Select(i => _random.Normal() + j + (i / 10.0))]))],
    };
}
