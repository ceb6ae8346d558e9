using MathNet.Numerics.LinearAlgebra;

namespace SimGrid.Numerics.Tests;

public class NoisyKrigingTests
{
    private static readonly NoisyValue[] Values = [new(0, 3, 0.01), new(0.2, 1, 0.2), new(0.7, 2, null), new(1, 5, 0)];

    [Fact]
    public void A_process_matches_dense_algebra_with_a_vague_mean()
    {
        const double length = 0.3, signal = 2, nugget = 0.05, vague = 1e5;
        var factor = Matrix<double>.Build
            .Dense(4, 4, (i, j) => Covariance(Values[i].X, Values[j].X) + (i == j ? Values[i].Variance ?? nugget : 0)).Cholesky();
        var process = new NoisyKriging.Process(Values, length, signal, nugget);
        foreach (var x in new[] { 0.1, 0.2, 0.55 })
        {
            var k = Vector<double>.Build.Dense(4, i => Covariance(x, Values[i].X));
            var weights = factor.Solve(k);
            Assert.Equal(weights * Vector<double>.Build.Dense(4, i => Values[i].Y), process.Predict(x).Mean, 1e-5);
            Assert.Equal(Math.Sqrt(Covariance(x, x) - (weights * k)), process.Predict(x).Sd, 1e-5);
        }

        static double Covariance(double a, double b)
        {
            var h = Math.Abs(a - b) / length;
            return vague + (signal * (1 + (Math.Sqrt(5) * h) + (5 * h * h / 3)) * Math.Exp(-Math.Sqrt(5) * h));
        }
    }

    [Fact]
    public void No_improvement_is_expected_where_a_worse_value_is_known_exactly()
    {
        var kriging = new NoisyKriging(Values);
        Assert.Equal(0, kriging.ExpectedImprovement(1, best: 1), 1e-12);
        Assert.Equal(1, kriging.ExpectedImprovement(1, best: 6), 1e-4);
        Assert.True(kriging.ExpectedImprovement(0.4, best: 1) > 0.01);
    }
}
