using SimGrid.Core;
using SimGrid.Models.NetworkRegression;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.Tests.NetworkRegression;

/// <summary>On a path of 8 regions, whose second eigenvector and eigenvalue are known in closed form.</summary>
public class NetworkSamplerTests
{
    private const int Size = 8, Runs = 20;
    private const double Lambda = 3, Trials = 7;

    private static readonly double[] _counts = [6, 3, 0, 5, 0, 1, 0, 2];
    private static readonly double[] _wave = [.. _counts.Select((_, v) => Math.Cos(Math.PI * (v + 0.5) / Size) / 2)];
    private static readonly double _wavePrecision = Lambda * (2 - (2 * Math.Cos(Math.PI / Size)));

    private static readonly NetworkRegressionParameters _settings = new()
    {
        Ranks = [2],
        ZoneRanks = [1],
        Lambda = Lambda,
        MeanSd = 0.8,
        Inference = NetworkInference.Gibbs,
        Chains = 2,
        Iterations = 5000,
        BurnIn = 500,
        Thin = 3,
    };

    [Theory]
    [InlineData(ResponseFamily.Poisson)]
    [InlineData(ResponseFamily.Binomial)]
    [Trait("Tier", "Slow")]
    internal void Both_metrics_match_quadrature_and_each_other(ResponseFamily family)
    {
        var data = SmallNetworks.Of(Graph.Lattice(1, Size), _counts);
        data = data with { Rows = data.Rows with { Trials = [.. _counts.Select(_ => Trials)] } };
        var exact = Quadrature(family);
        var found = Enum.GetValues<LangevinMetric>().Select(metric => Repeat(
            data,
            _settings with { Family = family, Metric = metric },
            fit => [fit.Named("effect/intercept").Values[0], fit.Named("effect/intercept").Se![0],
                fit.Named("zone_effect/intercept").Values[0],
                fit.Named("hot_probability").Values[2], fit.Named("mean").Values[3], fit.Named("ppl").Values[3]])).ToArray();
        for (var i = 0; i < exact.Length; i++)
        {
            var first = found[0][i];
            var second = found[1][i];
            Assert.Equal(exact[i], first.Mean, 4 * first.Se);
            Assert.Equal(exact[i], second.Mean, 4 * second.Se);
            Assert.Equal(first.Mean, second.Mean, 4 * double.Hypot(first.Se, second.Se));
        }
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void A_gaussian_effect_has_its_student_posterior()
    {
        var along = _counts.Zip(_wave, (y, x) => y * x).Sum();
        var squares = _counts.Sum(y => Math.Pow(y - _counts.Average(), 2)) - (along * along / (1 + _wavePrecision));
        var mean = _counts.Average() + (_wave[0] * along / (1 + _wavePrecision));
        var scale = Math.Sqrt(squares / (Size - 1) * ((1.0 / Size) + (_wave[0] * _wave[0] / (1 + _wavePrecision))));
        var found = Repeat(
            SmallNetworks.Of(Graph.Lattice(1, Size), _counts),
            _settings with { Family = ResponseFamily.Gaussian, HotZones = false },
            fit => [fit.Named("mean").Values[0], fit.Named("effect/intercept").Upper![0]]);
        Assert.Equal(mean, found[0].Mean, 4 * found[0].Se);
        Assert.Equal(mean + (2.364624 * scale), found[1].Mean, 4 * found[1].Se);
    }

    private static (double Mean, double Se)[] Repeat(
        DataSet data, NetworkRegressionParameters settings, Func<FitResult, double[]> read)
    {
        var runs = Enumerable.Range(100 * (int)settings.Metric, Runs).Select(seed =>
            read(SmallNetworks.Fit(data, settings, seed))).ToArray();
        return
        [
            .. runs[0].Select((_, i) => runs.Average(run => run[i]))
                .Select((mean, i) => (mean, Math.Sqrt(runs.Sum(run => Math.Pow(run[i] - mean, 2)) / (Runs - 1) / Runs))),
        ];
    }

    // Over the hot level, its wave, the background level and the log odds, each to 5 prior SDs.
    private static double[] Quadrature(ResponseFamily family)
    {
        var (size, rate) = family == ResponseFamily.Binomial ? (Trials, _counts.Average() / Trials) : (1, _counts.Average());
        var centre = Math.Log(family == ResponseFamily.Binomial ? rate / (1 - rate) : rate);
        double[] grid = [.. Enumerable.Range(-20, 41).Select(i => i / 4.0)];
        var sums = new double[6];
        var total = 0.0;
        foreach (var (a, b, c) in from a in grid from b in grid from c in grid select (a, b, c))
        {
            double[] hot = [.. _wave.Select(x => centre + (_settings.MeanSd * a) + (x * b / Math.Sqrt(_wavePrecision)))];
            var background = centre + (_settings.MeanSd * c);
            var ifHot = _counts.Zip(hot, Likelihood).ToArray();
            var ifNot = _counts.Select(y => Likelihood(y, background)).ToArray();
            foreach (var d in grid)
            {
                var prior = 1 / (1 + Math.Exp(-_settings.MeanSd * d));
                var weight = Math.Exp(-((a * a) + (b * b) + (c * c) + (d * d)) / 2);
                for (var v = 0; v < Size; v++)
                {
                    weight *= (prior * ifHot[v]) + ((1 - prior) * ifNot[v]);
                }

                ReadOnlySpan<double> values =
                [
                    hot[0], hot[0] * hot[0], _settings.MeanSd * d, Hot(2),
                    size * ((Hot(3) * family.Mean(hot[3])) + ((1 - Hot(3)) * family.Mean(background))),
                    (Hot(3) * Loss(hot[3])) + ((1 - Hot(3)) * Loss(background)),
                ];
                total += weight;
                for (var i = 0; i < sums.Length; i++)
                {
                    sums[i] += weight * values[i];
                }

                double Hot(int v) => prior * ifHot[v] / ((prior * ifHot[v]) + ((1 - prior) * ifNot[v]));
            }
        }

        var moments = Array.ConvertAll(sums, sum => sum / total);
        moments[1] = Math.Sqrt(moments[1] - (moments[0] * moments[0]));
        return moments;

        double Likelihood(double y, double predictor) => Math.Exp((y * predictor) - (size * family.Cumulant(predictor))) + 1e-300;

        double Loss(double predictor) => Math.Pow(_counts[3] - (size * family.Mean(predictor)), 2)
            + (size * family.Mean(predictor) * (family == ResponseFamily.Binomial ? 1 - family.Mean(predictor) : 1));
    }
}
