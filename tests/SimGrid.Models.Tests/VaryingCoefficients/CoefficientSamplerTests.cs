using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using SimGrid.Core;
using SimGrid.Models.VaryingCoefficients;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.VaryingCoefficients;

public sealed class CoefficientSamplerTests
{
    private const double Shape = 3, Scale = 1, MeanSd = 0.7;

    // A weighted path, a pair whose second region has no rows, and an island.
    private static readonly Graph Map = new(6, [new(0, 1, 2), new(1, 2, 0.5), new(3, 4)]);
    private static readonly int[] RowRegions = [0, 0, 0, 1, 2, 2, 3, 3, 5, 5];
    private static readonly double[] X = [-1, 0.2, 1, 0.8, 0, 1.2, -0.5, 0.9, 0.3, 1];

    // Geweke (2004), with independent replicates: parameters from the prior, data from them, then iterations. If these keep
    // the posterior, the parameters still follow the prior and fit the data as well as before.
    [Theory]
    [InlineData(ResponseFamily.Gaussian, true)]
    [InlineData(ResponseFamily.Binomial, true)]
    [InlineData(ResponseFamily.Poisson, true)]
    [InlineData(ResponseFamily.Gaussian, false)]
    [Trait("Tier", "Slow")]
    internal void Iterations_keep_the_joint_distribution(ResponseFamily family, bool hasGraph)
    {
        var random = Fits.Stream(1);
        var parameters = new VaryingCoefficientsParameters
        {
            Family = family,
            CarShape = Shape,
            CarScale = Scale,
            NoiseShape = Shape,
            NoiseScale = Scale,
            MeanSd = MeanSd,
        };
        int[][] components = hasGraph ? [[0, 1, 2], [3, 4], [5]] : [[0, 1, 2, 3, 4, 5]];
        List<double> normals = [], variances = [], gains = [];
        for (var replicate = 0; replicate < 3000; replicate++)
        {
            double[][] terms = [FromPrior(components, random), FromPrior(components, random)];
            var start = terms[0].Zip(terms[1], (intercept, slope) => new[] { intercept, slope }).ToArray();
            var sds = Array.ConvertAll(start, _ => Math.Sqrt(Scale / random.Gamma(Shape)));
            var rows = Rows(
                [.. RowRegions.Select((k, row) => family.Draw(start[k][0] + (start[k][1] * X[row]), 4, sds[k], random))]);
            var data = new DataSet
            {
                Rows = rows with { Region = [.. RowRegions] },
                Regions = new NumberedLabels(6),
                Graph = hasGraph ? Map : null,
            };
            var likelihoods = RegionLikelihood.Of(data, family);
            var sampler = new CoefficientSampler(likelihoods, new Neighbourhood(data), parameters, random);
            sampler.Place(start, StartingPoint.Of(likelihoods, components, parameters));
            for (var iteration = 0; iteration < 25; iteration++)
            {
                sampler.Iterate();
            }

            var end = sampler.Coefficients;
            double Fit(double[][] at) => likelihoods.Select((each, k) => Math.Asinh(each.LogLikelihood(at[k]))).Sum();
            gains.Add(Fit(end) - Fit(start));
            variances.AddRange([.. sampler.CarVariances, .. family == ResponseFamily.Gaussian ? sampler.Dispersions : []]);
            for (var term = 0; term < 2; term++)
            {
                var tau = Math.Sqrt(sampler.CarVariances[term]);
                normals.AddRange(components.Select(part => part.Average(k => end[k][term]) / MeanSd));
                normals.AddRange(hasGraph
                    ? Map.Edges().Select(edge => (end[edge.To][term] - end[edge.From][term]) * Math.Sqrt(edge.Weight) / tau)
                    : Enumerable.Range(0, 3).Select(k => (end[k][term] - end[k + 3][term]) * Math.Sqrt(3) / tau));
            }
        }

        Distribution.AssertFollows(normals, z => Normal.CDF(0, 1, z));
        Distribution.AssertFollows(normals.Select(Math.Abs), z => (2 * Normal.CDF(0, 1, z)) - 1);
        Distribution.AssertFollows(variances, variance => SpecialFunctions.GammaUpperRegularized(Shape, Scale / variance));
        Assert.InRange(gains.Sum() / Math.Sqrt(gains.Sum(gain => gain * gain)), -3.3, 3.3);
    }

    [Theory]
    [InlineData(ResponseFamily.Gaussian)]
    [InlineData(ResponseFamily.Binomial)]
    [InlineData(ResponseFamily.Poisson)]
    internal void One_region_under_the_flat_prior_matches_quadrature(ResponseFamily family)
    {
        var rows = Rows([0, 0, 2, 1, 0, 3, 0, 1, 1, 2]);
        var parameters = new VaryingCoefficientsParameters { Family = family, Iterations = 44_000, Chains = 2, Thin = 10 };
        double total = 0, first = 0, second = 0, fourth = 0;
        var context = new FitContext(Fits.Stream(2));
        var fit = new VaryingCoefficientsModel().Start(new DataSet { Rows = rows }, parameters, context).Complete();
        var slope = fit.Named("slope/x");
        for (var a = -16.0; a < 8; a += 0.04)
        {
            for (var b = -8.0; b < 20; b += 0.04)
            {
                var log = NaiveLogLikelihood(family, rows, a, b);
                var density = family == ResponseFamily.Gaussian ? Math.Pow(0.001 - log, -1 - (X.Length / 2.0)) : Math.Exp(log);
                var square = Math.Pow(b - slope.Values[0], 2);
                total = total + density;
                first = first + (density * b);
                second = second + (density * square);
                fourth = fourth + (density * square * square);
            }
        }

        var variance = second / total;
        var ess = fit.Figure("ess");
        Assert.InRange(ess, 4000, 12_000);
        Assert.Equal(first / total, slope.Values[0], 3.5 * Math.Sqrt(variance / ess));
        Assert.Equal(variance, Math.Pow(slope.Se![0], 2), 3.5 * Math.Sqrt(((fourth / total) - (variance * variance)) / ess));
    }

    [Theory]
    [InlineData(ResponseFamily.Gaussian)]
    [InlineData(ResponseFamily.Binomial)]
    [InlineData(ResponseFamily.Poisson)]
    internal void The_likelihood_matches_a_sum_over_rows(ResponseFamily family)
    {
        for (var count = 0; count <= X.Length; count++)
        {
            var rows = Rows([0, 4, 2, 1, 0, 3, 0, 1, 1, 2]).Take([.. Enumerable.Range(0, count)]);
            var likelihood = RegionLikelihood.Of(new DataSet { Rows = rows }, family)[0];
            likelihood.ExpandAt([0.3, -2]);
            Assert.Equal(NaiveLogLikelihood(family, rows, -1, 4), likelihood.LogLikelihood([-1, 4]), 1e-10);
        }
    }

    private static Observations Rows(double[] response) => new()
    {
        Labels = new NumberedLabels(X.Length),
        Response = [.. response],
        Covariates = [new("x", [.. X])],
        Trials = [.. X.Select(_ => 4.0)],
        Exposure = [.. X.Select(_ => 4.0)],
    };

    private static double NaiveLogLikelihood(ResponseFamily family, Observations rows, double a, double b) =>
        rows.Response.Select((y, row) => family == ResponseFamily.Gaussian
            ? -Math.Pow(y - a - (b * X[row]), 2) / 2
            : (y * (a + (b * X[row]))) - (4 * family.Cumulant(a + (b * X[row])))).Sum();

    // On a tree the differences across edges are independent; on a complete graph, the departures from the mean are white.
    private static double[] FromPrior(int[][] components, RandomStream random)
    {
        var tau = Math.Sqrt(Scale / random.Gamma(Shape));
        double[] values = [.. Enumerable.Range(0, 6).Select(_ => tau * random.Normal() / Math.Sqrt(6))];
        foreach (var edge in components.Length > 1 ? Map.Edges() : [])
        {
            values[edge.To] = values[edge.From] + (tau * random.Normal() / Math.Sqrt(edge.Weight));
        }

        foreach (var component in components)
        {
            var shift = (MeanSd * random.Normal()) - component.Average(region => values[region]);
            Array.ForEach(component, region => values[region] += shift);
        }

        return values;
    }
}
