using SimGrid.Core;
using SimGrid.Models.Monotone;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;
using static SimGrid.Models.Monotone.DiscrepancyDomain;
using static SimGrid.Models.Monotone.RegionBaseline;
using static SimGrid.Models.ResponseFamily;

namespace SimGrid.Models.Tests.Monotone;

public class SamplerDistributionTests
{
    private const double Size = 4, EdgeWeight = 2;

    private static readonly Box[] Spaces = [new([0, 0], [0.8, 1]), new([0.3, 0], [1, 0.9])];

    // The hyperpriors that Prior draws from.
    private static readonly MonotoneParameters Linked = new()
    {
        Priors = Priors.Paper,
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

    private static readonly (int Region, double[] X)[] Design =
        [(0, [0.1, 0.2]), (0, [0.7, 0.5]), (0, [0.4, 0.9]), (1, [0.4, 0.1]), (1, [0.9, 0.8])];

    [Theory]
    [InlineData(MonotoneAlgorithm.Paper, 10, 6, 0.3, 200, 0)]
    [InlineData(MonotoneAlgorithm.Paper, 10, 6, 0.3, 200, 1)]
    [InlineData(MonotoneAlgorithm.Paper, 2, 3, 0.5, 200, 0.7)]
    [InlineData(MonotoneAlgorithm.Paper, 10, 6, 0.3, 3, 0.7)]
    [InlineData(MonotoneAlgorithm.Multiscale, 10, 6, 0.3, 200, 0.7)]
    [InlineData(MonotoneAlgorithm.Multiscale, 2, 3, 0.5, 200, 0.7)]
    [InlineData(MonotoneAlgorithm.Multiscale, 10, 6, 0.3, 3, 0.7)]
    [Trait("Tier", "Slow")]
    internal void With_no_data_the_point_count_has_its_exact_law(
        MonotoneAlgorithm algorithm, double eta, double range, double birth, int most, double nudge)
    {
        var parameters = new MonotoneParameters
        {
            Priors = Priors.Paper,
            Sampler = algorithm,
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
            Estimate.Of([.. counts.Select(count => count == n ? 1.0 : 0)]).AssertNear(weights[n] / weights.Sum());
        }
    }

    // Geweke (2004): a chain that alternates with fresh data keeps the prior, which is drawn here by rejection.
    [Theory]
    [InlineData(MonotoneAlgorithm.Paper, Gaussian, None, Intersection, 1, 1)]
    [InlineData(MonotoneAlgorithm.Paper, Gaussian, Car, Union, -1, 1)]
    [InlineData(MonotoneAlgorithm.Paper, Binomial, Car, Intersection, 0.5, 2)]
    [InlineData(MonotoneAlgorithm.Paper, Poisson, Car, Union, 1, 0.5)]
    [InlineData(MonotoneAlgorithm.Multiscale, Gaussian, None, Intersection, 1, 1)]
    [InlineData(MonotoneAlgorithm.Multiscale, Gaussian, Car, Union, -1, 1)]
    [InlineData(MonotoneAlgorithm.Multiscale, Binomial, Car, Intersection, 0.5, 2)]
    [InlineData(MonotoneAlgorithm.Multiscale, Poisson, Car, Union, 1, 0.5)]
    [InlineData(MonotoneAlgorithm.Paper, Binomial, None, Intersection, 1, 1, Priors.Scaled)]
    [InlineData(MonotoneAlgorithm.Multiscale, Poisson, Car, Union, 1, 1, Priors.Scaled)]
    [Trait("Tier", "Slow")]
    internal void The_joint_distribution_of_two_linked_regions_is_kept(
        MonotoneAlgorithm algorithm,
        ResponseFamily family,
        RegionBaseline baseline,
        DiscrepancyDomain domain,
        double p,
        double q,
        Priors priors = Priors.Paper)
    {
        var parameters = Linked with
        {
            Priors = priors,
            Sampler = algorithm,
            Family = family,
            Baseline = baseline,
            Domain = domain,
            P = p,
            Q = q,
        };
        var random = Fits.Stream(2);
        var direct = Enumerable.Range(0, 8000).Select(_ => Prior(parameters, random))
            .Select(state => Statistics(state, Data(state, family, random, Design), parameters)).ToList();

        var state = Prior(parameters, random);
        var chained = new List<double[]>();
        for (var draw = 0; draw < 6000; draw++)
        {
            var data = Data(state, family, random, Design);
            state = Update(state, new MonotoneSampler(new MonotoneProblem(data, parameters), random), p);
            chained.Add(Statistics(state, data, parameters));
        }

        Assert.All(Enumerable.Range(0, direct[0].Length), statistic =>
        {
            var expected = Estimate.Of([.. direct.Select(row => row[statistic])]);
            Estimate.Of([.. chained.Select(row => row[statistic])]).AssertNear(expected.Mean, expected.Error);
        });
    }

    // Over truths from the prior, credible intervals cover at exactly their level.
    [Fact]
    [Trait("Tier", "Slow")]
    public void Intervals_cover_surfaces_from_the_prior_at_their_level()
    {
        var parameters = Linked with { Baseline = Car, Level = 0.8, Iterations = 9000, BurnIn = 1000, Thin = 40 };
        var random = Fits.Stream(3);
        var spaces = new CovariateSpaces(["1", "2"], Spaces);
        double[][][] grids = [spaces.Surface(0), spaces.Surface(1)];
        var coverages = new double[100];
        for (var replication = 0; replication < coverages.Length; replication++)
        {
            var state = Prior(parameters, random);
            var design = Enumerable.Range(0, 60).Select(row => (row % 2, grids[row % 2][random.Index(grids[0].Length)]));
            var data = Data(state, Gaussian, random, [.. design]);
            var fit = new MonotoneModel().Start(data, parameters, new FitContext(random.Split())).Complete();
            double[] Truth(int region) => Array.ConvertAll(grids[region], x => state.At(region, x));
            double Coverage(int region) => fit.Named(spaces.SurfaceName(region)).Metric("coverage", Truth(region));
            coverages[replication] = (Coverage(0) + Coverage(1)) / 2;
        }

        Estimate.Of(coverages).AssertNear(parameters.Level);
    }

    private static State Prior(MonotoneParameters parameters, RandomStream random)
    {
        List<Mark>[] marks;
        do
        {
            marks =
                [.. Spaces.Select(space => Surface(parameters.Domain == Union ? new([0, 0], [1, 1]) : space))];
        }
        while (random.Exponential()
            < parameters.Omega * EdgeWeight * NaiveSurfaces.Discrepancy(marks[0], marks[1], Spaces[0], Spaces[1], parameters));

        double Noise() => parameters.Family == Gaussian ? 2 / random.Gamma(4) : 1;
        var spatial = 1 / random.Gamma(4);
        var average = 0.2 + (0.4 * random.Normal());
        var half = Math.Sqrt(spatial / EdgeWeight) * random.Normal() / 2;
        return parameters.Baseline == Car
            ? new State(marks, [Noise(), Noise()], [average + half, average - half], spatial)
            : new State(marks, [Noise(), Noise()], [0, 0], 1);

        List<Mark> Surface(Box box) => PriorSurfaces.Draw(box, parameters.Eta, top: 2, random, parameters.Priors);
    }

    private static DataSet Data(State state, ResponseFamily family, RandomStream random, (int Region, double[] X)[] design)
    {
        var rows = design.Select(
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
            sampler.Surfaces[region].Assign(state.Marks[region], p);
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
        var size = parameters.Family == Gaussian ? 1 : Size;
        double[] levels = [.. Design.Select(row => state.At(row.Region, row.X))];
        return
        [
            .. levels,
            .. levels.Select((level, row) => Math.Abs(data.Rows.Response[row] - (size * parameters.Family.Mean(level)))),
            .. state.Marks.Select(marks => (double)marks.Count),
            .. state.Marks.Select(marks => (double)marks.Count(mark => mark.At.Min() >= 0)),
            .. state.Marks.Select(marks => marks.Sum(mark => mark.Level)),
            .. state.Marks.Select(marks => marks.Sum(mark => mark.At.Sum(x => Math.Max(0, x)))),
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
