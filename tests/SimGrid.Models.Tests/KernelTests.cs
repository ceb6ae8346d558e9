using System.Runtime.Intrinsics;
using SimGrid.Models.CompositeQuantile;
using SimGrid.Models.NetworkRegression;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests;

/// <summary>The samplers' vector loops against their formulas, at every length about the vectors' edges.</summary>
public class KernelTests
{
    private static readonly int[] Lengths = [.. Enumerable.Range(0, 40), 2051, 5000];

    private readonly RandomStream _random = Fits.Stream(17);

    [Fact]
    public void Products_with_a_design()
    {
        foreach (var (length, terms) in from length in Lengths from terms in Enumerable.Range(0, 10) select (length, terms))
        {
            var design = new Matrix(terms + 1, length + 3);
            Normals(design.Values.Length, 1).CopyTo(design.Values, 0);
            var slopes = Normals(terms, 1);
            var values = Normals(length, 1);
            var products = new double[terms];
            DesignKernel.Project(design, 2, values, products);
            Near.Equal(slopes.Select((_, term) => values.Select((x, row) => x * design[term, row + 2]).Sum()), products, 1e-10);

            double[] sums = [.. values.Select((x, row) => x + slopes.Select((b, term) => b * design[term, row + 2]).Sum())];
            DesignKernel.AddFitted(design, 2, slopes, values);
            Near.Equal(sums, values, 1e-12);
        }
    }

    [Fact]
    public void The_logistic_function()
    {
        foreach (var (length, sd) in from length in Lengths from sd in new[] { 0.01, 3, 1000 } select (length, sd))
        {
            var logOdds = Normals(length, sd);
            var probabilities = new double[length];
            var sum = LogisticKernel.Evaluate(logOdds, probabilities);
            Assert.Equal(logOdds.Sum(x => ResponseFamily.Binomial.Cumulant(x)), sum, 1e-12 * (1 + sum));
            Near.Equal(logOdds.Select(x => 1 / (1 + Math.Exp(-x))), probabilities, 1e-14);
        }
    }

    [Fact]
    public void The_exponential_in_single_precision()
    {
        foreach (var exponent in Normals(5000, 25).Select(draw => (float)draw))
        {
            var expected = Math.Exp(Math.Clamp(exponent, -50, 50));
            Assert.Equal(expected, SingleExp.Of(Vector256.Create(exponent))[0], 3e-6 * expected);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e9)]
    public void The_check_losses(double centre)
    {
        double[] probabilities = [0.1, 0.5, 0.8];
        double[] intercepts = [centre - 1, centre + 0.1, centre + 0.3];
        var losses = new CheckLosses(probabilities);
        foreach (var length in Lengths)
        {
            var residuals = Array.ConvertAll(Normals(length, 1), noise => centre + noise);
            var expected = probabilities.Zip(intercepts, (tau, at) => residuals.Sum(r => (r - at) * (tau - (r < at ? 1 : 0))));
            Near.Equal(expected, losses.Of(residuals, intercepts).ToArray(), 1e-9);
        }
    }

    [Fact]
    public void The_scores_of_a_check_loss()
    {
        foreach (var residuals in Lengths.Select(length => Normals(length, 1)))
        {
            var scores = new double[residuals.Length];
            Assert.Equal(residuals.Count(r => r < 0.3), CheckLossKernel.LowerScores(residuals, 0.3, 2, scores));
            Assert.Equal(residuals.Select(r => r < 0.3 ? -2.0 : 0), scores);
        }
    }

    private double[] Normals(int count, double sd) => [.. Enumerable.Range(0, count).Select(_ => sd * _random.Normal())];
}
