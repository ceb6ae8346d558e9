using MathNet.Numerics.LinearAlgebra;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Tests;

public class IcarFieldTests
{
    // A triangle with a tail, a pair with no data, and an island.
    private static readonly Graph Map = new(7, [new(0, 2, 2), new(0, 3), new(2, 3, 0.5), new(3, 6), new(1, 4, 3)]);
    private static readonly double[] Weights = [0, 0, 30, 0.5, 0, 9, 4], Scores = [0, 0, 12, -1, 0, 5, 3];

    [Theory]
    [InlineData(1e-14)]
    [InlineData(0.7)]
    [InlineData(1e4)]
    public void Draws_have_the_mean_and_covariance_of_the_constrained_conditional(double variance)
    {
        var laplacian = Matrix<double>.Build.Dense(7, 7);
        foreach (var (a, b, weight) in Map.Edges())
        {
            laplacian[a, b] = laplacian[b, a] = -weight;
            laplacian[a, a] += weight;
            laplacian[b, b] += weight;
        }

        // The eigenvectors with a positive eigenvalue span the fields that meet the constraints.
        var basis = laplacian.Evd(Symmetricity.Symmetric).EigenVectors.SubMatrix(0, 7, 3, 4);
        var precision = (laplacian / variance) + Matrix<double>.Build.DenseOfDiagonalArray(Weights);
        var covariance = basis * basis.TransposeThisAndMultiply(precision * basis).Inverse() * basis.Transpose();
        var mean = covariance * Vector<double>.Build.Dense(Scores);

        var field = new IcarField(Map);
        var random = new RandomStream(47);
        var drawn = new double[7];
        field.Draw(Weights, Scores, variance, null, drawn);
        Near.Equal(mean, drawn, 1e-9 * mean.InfinityNorm());
        Assert.Equal(mean * laplacian * mean, field.Roughness(drawn), 1e-8 * field.Roughness(drawn));

        const int count = 20_000;
        var draws = Enumerable.Range(0, count).Select(_ =>
        {
            field.Draw(Weights, Scores, variance, random, drawn);
            Near.Equal([0, 0, 0], [drawn[0] + drawn[2] + drawn[3] + drawn[6], drawn[1] + drawn[4], drawn[5]],
                1e-12 * Math.Sqrt(variance));
            return Vector<double>.Build.DenseOfArray(drawn) - mean;
        }).ToList();
        foreach (var (a, b) in new[] { (0, 0), (0, 2), (2, 2), (3, 6), (6, 6), (1, 1), (1, 2) })
        {
            var se = Math.Sqrt(((covariance[a, a] * covariance[b, b]) + (covariance[a, b] * covariance[a, b])) / count);
            Assert.Equal(covariance[a, b], draws.Average(draw => draw[a] * draw[b]), 3.5 * se);
            Assert.Equal(0, draws.Average(draw => draw[a]), 3.5 * Math.Sqrt(covariance[a, a] / count));
        }
    }
}
