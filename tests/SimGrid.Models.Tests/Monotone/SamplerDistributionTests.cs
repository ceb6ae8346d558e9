using System.Runtime.Intrinsics;
using SimGrid.Core;
using SimGrid.Models.Monotone;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.Monotone;

public class SamplerDistributionTests
{
    private const double Size = 4, EdgeWeight = 2;

    private static readonly Box[] Spaces = [new([0, 0], [0.8, 1]), new([0.3, 0], [1, 0.9])];

    private static readonly (int Region, double[] X)[] Design =
        [(0, [0.1, 0.2]), (0, [0.7, 0.5]), (0, [0.4, 0.9]), (1, [0.4, 0.1]), (1, [0.9, 0.8])];

    [Theory]
    [InlineData(10, 6, 0.3, 200, 0)]
    [InlineData(10, 6, 0.3, 200, 1)]
    [InlineData(2, 3, 0.5, 200, 0.7)]
    [InlineData(10, 6, 0.3, 3, 0.7)]
    [Trait("Tier", "Slow")]
    public void With_no_data_the_point_count_has_its_exact_law(double eta, double range, double birth, int most, double nudge)
    {
        var parameters = new MonotoneParameters
        {
            Eta = eta,
            Bounds = [1, 1 + range],
            CovariateRange = [-5, 20],
            BirthProbability = birth,
            MaxPoints = most,
            NudgeShare = nudge,
        };
        var sampler = new MonotoneSampler(new MonotoneProblem(MonotoneData.Of(1, 1, []), parameters), Fits.Stream(1));
        var counts = new int[30_000];
        for (var draw = 0; draw < counts.Length; draw++)
        {
            sampler.Iterate(20);
            counts[draw] = sampler.Surfaces[0].Count;
        }

        double[] weights =
            [.. Enumerable.Range(0, Math.Min(most, 30) + 1).Select(n => Enumerable.Range(1, n).Aggregate(1.0, Next))];
        double Next(double weight, int n) => weight * (1 - (1 / eta)) * range / (n * n);
        for (var n = 0; n < 4; n++)
        {
            var (mean, error) = Estimate([.. counts.Select(count => count == n ? 1.0 : 0)]);
            Assert.InRange((mean - (weights[n] / weights.Sum())) / error, -4, 4);
        }
    }

    // Geweke (2004): a chain that alternates with fresh data keeps the prior, which is drawn here by rejection.
    [Theory]
    [InlineData(ResponseFamily.Gaussian, RegionBaseline.None, DiscrepancyDomain.Intersection, 1, 1)]
    [InlineData(ResponseFamily.Gaussian, RegionBaseline.Car, DiscrepancyDomain.Union, -1, 1)]
    [InlineData(ResponseFamily.Binomial, RegionBaseline.Car, DiscrepancyDomain.Intersection, 0.5, 2)]
    [InlineData(ResponseFamily.Poisson, RegionBaseline.Car, DiscrepancyDomain.Union, 1, 0.5)]
    [Trait("Tier", "Slow")]
    internal void The_joint_distribution_of_two_linked_regions_is_kept(
        ResponseFamily family, RegionBaseline baseline, DiscrepancyDomain domain, double p, double q)
    {
        var parameters = new MonotoneParameters
        {
            Family = family,
            Baseline = baseline,
            Domain = domain,
            P = p,
            Q = q,
            Omega = 2,
            Eta = 3,
            BurnIn = 0,
            Bounds = [-1, 1],
            NoiseShape = 4,
            NoiseScale = 2,
            BaselineShape = 4,
            BaselineScale = 1,
            BaselineMean = 0.2,
            BaselineSd = 0.4,
        };
        var random = Fits.Stream(2);
        var direct = Enumerable.Range(0, 8000).Select(_ => Prior(parameters, random))
            .Select(state => Statistics(state, Data(state, family, random), parameters)).ToList();

        var state = Prior(parameters, random);
        var chained = new List<double[]>();
        for (var draw = 0; draw < 6000; draw++)
        {
            var data = Data(state, family, random);
            state = Update(state, new MonotoneSampler(new MonotoneProblem(data, parameters), random), p);
            chained.Add(Statistics(state, data, parameters));
        }

        Assert.All(Enumerable.Range(0, direct[0].Length), statistic =>
        {
            var expected = Estimate([.. direct.Select(row => row[statistic])]);
            var actual = Estimate([.. chained.Select(row => row[statistic])]);
            var error = double.Hypot(expected.Error, actual.Error);
            Assert.InRange(actual.Mean, expected.Mean - (4 * error), expected.Mean + (4 * error));
        });
    }

    private static (double Mean, double Error) Estimate(double[] draws)
    {
        var mean = draws.Average();
        var variance = draws.Average(draw => (draw - mean) * (draw - mean));
        return (mean, variance == 0 ? 0 : Math.Sqrt(variance / ChainDiagnostics.EffectiveSize([draws])));
    }

    private static State Prior(MonotoneParameters parameters, RandomStream random)
    {
        List<Mark>[] marks;
        do
        {
            marks =
                [.. Spaces.Select(space => Surface(parameters.Domain == DiscrepancyDomain.Union ? new([0, 0], [1, 1]) : space))];
        }
        while (random.Exponential()
            < parameters.Omega * EdgeWeight * NaiveSurfaces.Discrepancy(marks[0], marks[1], Spaces[0], Spaces[1], parameters));

        double Noise() => parameters.Family == ResponseFamily.Gaussian ? 2 / random.Gamma(4) : 1;
        var spatial = 1 / random.Gamma(4);
        var average = 0.2 + (0.4 * random.Normal());
        var half = Math.Sqrt(spatial / EdgeWeight) * random.Normal() / 2;
        return parameters.Baseline == RegionBaseline.Car
            ? new State(marks, [Noise(), Noise()], [average + half, average - half], spatial)
            : new State(marks, [Noise(), Noise()], [0, 0], 1);

        // A Poisson process on each subset and the levels, given that it is monotone.
        List<Mark> Surface(Box box)
        {
            while (true)
            {
                List<Mark> points = [];
                for (var subset = 1; subset <= 3; subset++)
                {
                    double Side(int axis) => (subset >> axis) % 2 == 1 ? box.Upper[axis] - box.Lower[axis] : 1;
                    double Place(int axis) => (subset >> axis) % 2 == 1 ? box.Lower[axis] + (Side(axis) * random.Uniform()) : -1;
                    for (var left = random.Poisson((1 - (1 / parameters.Eta)) * 2 * Side(0) * Side(1)); left > 0; left--)
                    {
                        points.Add(new Mark([Place(0), Place(1)], 2 * random.Uniform()));
                    }
                }

                if (NaiveSurfaces.IsMonotone(points))
                {
                    return points;
                }
            }
        }
    }

    private static DataSet Data(State state, ResponseFamily family, RandomStream random)
    {
        var rows = Design.Select(
            row => (row.Region, row.X,
                family.Draw(state.At(row.Region, row.X), Size, Math.Sqrt(state.Noise[row.Region]), random)));
        return MonotoneData.Of(2, 2, rows, Size)
            with
        { CovariateSpaces = Spaces, Graph = new Graph(2, [new Edge(0, 1, EdgeWeight)]) };
    }

    private static State Update(State state, MonotoneSampler sampler, double p)
    {
        foreach (var (region, likelihood) in sampler.Likelihoods.Index())
        {
            var points = state.Marks[region].OrderBy(mark => mark.Level).Select(mark => new SupportPoint(
                SupportPoint.Origin.WithElement(0, (float)mark.At[0]).WithElement(1, (float)mark.At[1]),
                Height.Of((float)mark.Level, p)));
            sampler.Surfaces[region].Assign([.. points], 0, p);
            likelihood.Variance = state.Noise[region];
            likelihood.Baseline = state.Baselines[region];
        }

        sampler.Baselines?.Variance = state.Spatial;
        sampler.Recompute();
        sampler.Iterate(60);
        return new State(
            [.. sampler.Surfaces.Select(surface => Mark.All(surface, 2))],
            [.. sampler.Likelihoods.Select(likelihood => likelihood.Variance)],
            [.. sampler.Likelihoods.Select(likelihood => likelihood.Baseline)],
            sampler.Baselines?.Variance ?? 1);
    }

    private static double[] Statistics(State state, DataSet data, MonotoneParameters parameters)
    {
        var size = parameters.Family == ResponseFamily.Gaussian ? 1 : Size;
        double[] levels = [.. Design.Select(row => state.At(row.Region, row.X))];
        return
        [
            .. levels,
            .. levels.Select((level, row) => Math.Abs(data.Rows.Response[row] - (size * parameters.Family.Mean(level)))),
            .. state.Marks.Select(marks => (double)marks.Count),
            .. state.Marks.Select(marks => (double)marks.Count(mark => mark.At.Min() >= 0)),
            .. state.Marks.Select(marks => marks.Sum(mark => mark.Level)),
            .. state.Noise.Select(variance => 1 / variance),
            .. state.Baselines,
            Math.Abs(state.Baselines[0] - state.Baselines[1]),
            Math.Abs(state.Baselines.Average() - 0.2),
            1 / state.Spatial,
            NaiveSurfaces.Discrepancy(state.Marks[0], state.Marks[1], Spaces[0], Spaces[1], parameters),
        ];
    }

    private sealed record State(List<Mark>[] Marks, double[] Noise, double[] Baselines, double Spatial)
    {
        public double At(int region, double[] x) => Baselines[region] - 1 + NaiveSurfaces.Level(Marks[region], x);
    }
}
