using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Tests;

/// <summary>The target has a kink and a skewed tail: x is Laplace, and y - x is the logarithm of an exponential.</summary>
public class HamiltonianStepTests
{
    private const double EulerGamma = 0.5772156649015329;

    [Theory]
    [InlineData(1, 0)]
    [InlineData(400, 0)]
    [InlineData(0.01, -0.005)]
    public void Any_metric_gives_the_targets_moments(double diagonal, double offDiagonal) =>
        Assert.InRange(AssertMoments(new HamiltonianStep(2, Target), Metric(diagonal, offDiagonal)), 0.7, 1);

    [Fact]
    public void A_wrong_guide_gives_the_targets_moments_too()
    {
        var guided = 0;
        AssertMoments(new HamiltonianStep(2, Target) { Guide = Wrong, IsTargetFixed = true }, Metric(1, 0));
        Assert.InRange(guided, 20_000, int.MaxValue);

        void Wrong(ReadOnlySpan<double> position, Span<double> gradient)
        {
            guided++;
            Target([position[0] - 0.1, position[1] + 0.15], gradient);
        }
    }

    [Fact]
    public void A_fixed_target_saves_evaluations_and_changes_no_draw_even_if_the_caller_moves_the_chain()
    {
        var anew = Walk(isTargetFixed: false);
        var remembering = Walk(isTargetFixed: true);
        Assert.Equal(anew.Visited, remembering.Visited);
        Assert.Equal(90, anew.Evaluations - remembering.Evaluations);

        static (List<double> Visited, int Evaluations) Walk(bool isTargetFixed)
        {
            var evaluations = 0;
            var step = new HamiltonianStep(2, Counted) { IsTargetFixed = isTargetFixed };
            var random = new RandomStream(5);
            double[] position = [1, 1];
            var visited = new List<double>();
            for (var sweep = 0; sweep < 100; sweep++)
            {
                position[1] -= sweep % 10 == 0 ? 0.5 : 0;
                step.Adapt(position, Metric(1, 0), random);
                visited.AddRange(position);
            }

            return (visited, evaluations);

            double Counted(ReadOnlySpan<double> at, Span<double> gradient)
            {
                evaluations++;
                return Target(at, gradient);
            }
        }
    }

    [Fact]
    public void A_path_that_leaves_the_support_is_refused()
    {
        var step = new HamiltonianStep(2, (position, gradient) => position[0] > 0 ? Target(position, gradient) : double.NaN);
        var random = new RandomStream(11);
        double[] position = [1, 1];
        var visited = new HashSet<double>();
        for (var sweep = 0; sweep < 300; sweep++)
        {
            step.Adapt(position, Metric(1, 0), random);
            visited.Add(position[0]);
        }

        Assert.InRange(visited.Min(), double.Epsilon, 0.5);
        Assert.InRange(visited.Count, 50, 299);
    }

    [Fact]
    public void Autocovariances_by_sums_and_by_the_transform_meet_their_definition()
    {
        var random = new RandomStream(13);
        double[] chain = [.. Enumerable.Range(0, 700).Select(draw => 5 + Math.Sin(draw / 40.0) + random.Normal())];
        var mean = chain.Average();
        var covariances = new Autocovariances(chain);
        for (var lag = 0; lag < chain.Length; lag++)
        {
            var products = chain.Zip(chain.Skip(lag), (first, second) => (first - mean) * (second - mean));
            Assert.Equal(products.Sum() / chain.Length, covariances.At(lag), 1e-12);
        }
    }

    // Returns the mean acceptance.
    private static double AssertMoments(HamiltonianStep step, Cholesky metric)
    {
        var random = new RandomStream(7);
        double[] position = [3, -2];
        for (var sweep = 0; sweep < 500; sweep++)
        {
            step.Adapt(position, metric, random);
        }

        var draws = new double[20_000][];
        var acceptance = 0.0;
        for (var draw = 0; draw < draws.Length; draw++)
        {
            acceptance += step.Apply(position, metric, random) / draws.Length;
            draws[draw] = [position[0], position[0] * position[0], position[1], Math.Exp(position[1] - position[0])];
        }

        double[] exact = [0, 2, -EulerGamma, 1];
        foreach (var (index, expected) in exact.Index())
        {
            var series = Array.ConvertAll(draws, draw => draw[index]);
            var size = ChainDiagnostics.EffectiveSize([series]);
            Assert.InRange(size, 1000, 50_000);
            Assert.Equal(expected, series.Average(), 4 * Math.Sqrt(new Autocovariances(series).At(0) / size));
        }

        return acceptance;
    }

    private static Cholesky Metric(double diagonal, double offDiagonal)
    {
        var metric = new Matrix(2, 2);
        new[] { diagonal, offDiagonal, offDiagonal, diagonal }.CopyTo(metric.Values, 0);
        return Cholesky.TryFactor(metric)!;
    }

    private static double Target(ReadOnlySpan<double> position, Span<double> gradient)
    {
        var gap = position[1] - position[0];
        gradient[1] = 1 - Math.Exp(gap);
        gradient[0] = -double.CopySign(1, position[0]) - gradient[1];
        return gap - Math.Exp(gap) - Math.Abs(position[0]);
    }
}
