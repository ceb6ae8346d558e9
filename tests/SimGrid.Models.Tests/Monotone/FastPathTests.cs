using SimGrid.Core;
using SimGrid.Models.Monotone;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.Monotone;

public class FastPathTests
{
    // The naive twins work in the data's units.
    private static readonly MonotoneParameters Paper = new() { Priors = Priors.Paper };

    [Theory]
    [InlineData(1, 1, 1, DiscrepancyDomain.Intersection, 20)]
    [InlineData(1, -2, 0, DiscrepancyDomain.Union, 20)]
    [InlineData(2, 3, 2, DiscrepancyDomain.Intersection, 20)]
    [InlineData(2, -1, 1, DiscrepancyDomain.Union, 20)]
    [InlineData(3, 0.5, 1.5, DiscrepancyDomain.Union, 10)]
    [InlineData(3, -1, 1, DiscrepancyDomain.Intersection, 10)]
    [InlineData(4, -0.5, 1, DiscrepancyDomain.Union, 5)]
    [InlineData(5, 2, 0.5, DiscrepancyDomain.Union, 4)]
    internal void The_integral_and_its_changes_match_brute_force(int axes, double p, double q, DiscrepancyDomain domain, int most)
    {
        Box Cube(double low, double high) => new([.. Enumerable.Repeat(low, axes)], [.. Enumerable.Repeat(high, axes)]);
        Box[] spaces = [Cube(0, 0.875), Cube(0.125, 1)];
        var parameters =
            Paper with { P = p, Q = q, Domain = domain, Omega = 1e-3, Bounds = [-4, 16], MaxPoints = most };
        var problem = new MonotoneProblem(MonotoneData.Of(2, axes, []) with { CovariateSpaces = spaces }, parameters);
        var sampler = new MonotoneSampler(problem, Fits.Stream(axes));
        for (var check = 0; check < (axes < 4 ? 15 : 3); check++)
        {
            sampler.Iterate(300);
            var first = Mark.All(sampler.Surfaces[0], axes);
            var second = Mark.All(sampler.Surfaces[1], axes);
            var expected = NaiveSurfaces.Discrepancy(first, second, spaces[0], spaces[1], parameters);
            Assert.True(expected > 0);
            Assert.Equal(expected, sampler.Neighbours.Discrepancies[0], 1e-10 * (1 + expected));
            sampler.Recompute();
            Assert.Equal(expected, sampler.Neighbours.Discrepancies[0], 1e-12 * (1 + expected));
        }
    }

    [Theory]
    [InlineData(ResponseFamily.Gaussian, 1)]
    [InlineData(ResponseFamily.Gaussian, 2)]
    [InlineData(ResponseFamily.Binomial, 3)]
    [InlineData(ResponseFamily.Poisson, 5)]
    internal void Running_sums_and_baseline_changes_match_recomputation(ResponseFamily family, int axes)
    {
        var data = MonotoneData.Simulate([203, 7, 64], axes, (region, x) => x.Sum() - (0.2 * region), family, size: 20);
        var parameters = Paper with
        {
            Family = family,
            Omega = 20,
            P = -1,
            Baseline = RegionBaseline.Car,
            BurnIn = 0,
            MaxPoints = 40,
            Bounds = [-1, 6],
            CovariateRange = [0, 1],
        };
        var problem = new MonotoneProblem(data, parameters);
        var sampler = new MonotoneSampler(problem, Fits.Stream(3));
        for (var check = 0; check < 300; check++)
        {
            sampler.Iterate(50);
            var region = check % 3;
            var surface = sampler.Surfaces[region];
            var likelihood = sampler.Likelihoods[region];
            var marks = Mark.All(surface, axes);
            double Naive(List<Mark> at, double step = 0) =>
                NaiveSurfaces.LogLikelihood(data.Rows, region, at, family, likelihood.Baseline - 1 + step, likelihood.Variance);
            var current = Naive(marks);
            var tolerance = 1e-9 * (1 + Math.Abs(Naive(marks)));
            Assert.True(NaiveSurfaces.IsMonotone(marks));
            Assert.Equal(Naive(marks, 0.1) - current, likelihood.BaselineChange(0.1), tolerance);
            var lifted = marks.ConvertAll(mark => mark with { Level = mark.Level + 0.25 });
            Assert.Equal(Naive(lifted, -0.25) - current, likelihood.LiftChange(0.25f), tolerance);
            if (family == ResponseFamily.Gaussian)
            {
                Assert.Equal(current, -likelihood.ResidualSquares / (2 * likelihood.Variance), tolerance);
            }
        }

        var levels = sampler.Likelihoods[0].Levels.Rows.ToArray();
        var discrepancies = sampler.Neighbours.Discrepancies.ToArray();
        sampler.Recompute();
        Assert.Equal(sampler.Likelihoods[0].Levels.Rows.ToArray(), levels);
        Near.Equal(sampler.Neighbours.Discrepancies.ToArray(), discrepancies, 1e-11);
    }

    [Theory]
    [InlineData(ResponseFamily.Gaussian, 1, 1100)]
    [InlineData(ResponseFamily.Gaussian, 2, 600)]
    [InlineData(ResponseFamily.Binomial, 3, 203)]
    [InlineData(ResponseFamily.Poisson, 5, 64)]
    internal void Every_kind_of_move_is_judged_and_made_as_by_its_naive_twin(ResponseFamily family, int axes, int rows)
    {
        var data = MonotoneData.Simulate([rows], axes, (_, x) => x.Sum(), family, size: 20);
        var problem = new MonotoneProblem(data, Paper with { Family = family, Bounds = [-1, 6], CovariateRange = [0, 1] });
        var random = Fits.Stream(4);
        var sampler = new MonotoneSampler(problem, random);
        var surface = sampler.Surfaces[0];
        var likelihood = sampler.Likelihoods[0];
        var moved = new StepSurface(problem.Parameters.MaxPoints);
        double Naive(List<Mark> marks) => NaiveSurfaces.LogLikelihood(data.Rows, 0, marks, family, -1, likelihood.Variance);
        List<(bool Adds, bool Removes, bool Splits, bool Merges, bool IsMonotone)> seen = [];
        for (var proposal = 0; proposal < 20_000; proposal++)
        {
            sampler.Iterate();
            var move = default(Move);
            if (!problem.Moves[0].Propose(surface, random, ref move))
            {
                continue;
            }

            // Each kind gets its share of the checks, however seldom it is proposed.
            var kind = (move.Adds, move.Removes, move.Splits, move.Merges, IsMonotone: surface.StaysMonotone(move));
            if (seen.Count(other => other == kind) > proposal / 200)
            {
                continue;
            }

            seen.Add(kind);
            var before = Mark.All(surface, axes);
            var after = NaiveSurfaces.After(before, move, axes);
            var current = Naive(before);
            Assert.Equal(Naive(after) - current, likelihood.Propose(surface, move), 1e-9 * (1 + Math.Abs(current)));
            Assert.Equal(NaiveSurfaces.IsMonotone(after), kind.IsMonotone);
            moved.CopyFrom(surface);
            moved.Apply(move);
            Assert.Equal(after.Select(mark => mark.Level).Order(), Mark.All(moved, axes).Select(mark => mark.Level));
        }

        // Births and deaths, which keep monotonicity, and shifts and splits that do and do not. A merge may break it too.
        Assert.InRange(seen.Distinct().Count(), 7, 8);
        Assert.Contains(seen, kind => kind.Merges);
    }

    [Theory]
    [InlineData(ResponseFamily.Gaussian, 0, MonotoneAlgorithm.Multiscale)]
    [InlineData(ResponseFamily.Gaussian, 1000, MonotoneAlgorithm.Multiscale)]
    [InlineData(ResponseFamily.Binomial, 50, MonotoneAlgorithm.Multiscale)]
    [InlineData(ResponseFamily.Gaussian, 1000, MonotoneAlgorithm.Paper)]
    internal void Iterations_allocate_nothing(ResponseFamily family, double omega, MonotoneAlgorithm algorithm)
    {
        var data = MonotoneData.Simulate([300, 100], 2, (_, x) => x.Sum(), family, size: 100);
        var parameters = new MonotoneParameters { Family = family, Omega = omega, Baseline = RegionBaseline.Car, BurnIn = 0 };
        var sampler = new MonotoneSampler(new MonotoneProblem(data, parameters with { Sampler = algorithm }), Fits.Stream(1));
        sampler.Iterate(20_000);
        var before = GC.GetAllocatedBytesForCurrentThread();
        sampler.Iterate(20_000);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    public void A_grid_summary_matches_each_cell_summarised_alone(int axes)
    {
        var data = MonotoneData.Simulate([80], axes, (_, x) => x.Sum());
        var parameters = Paper with { Baseline = RegionBaseline.Car, Bounds = [1, 7], BurnIn = 0, Level = 0.8 };
        var problem = new MonotoneProblem(data, parameters);
        var sampler = new MonotoneSampler(problem, Fits.Stream(1));
        var kept = new KeptDraws(axes);
        List<(List<Mark> Marks, double Baseline)> draws = [];
        while (draws.Count < 30)
        {
            sampler.Iterate(100);
            kept.Offer([sampler]);
            draws.Add((Mark.All(sampler.Surfaces[0], axes), sampler.Likelihoods[0].Baseline));
        }

        var centres = problem.Cube.Spaces.Surface(0);
        var summaries = SurfaceGrid.Summarise(problem, kept.Of(0, 1), centres);
        for (var cell = 0; cell < centres.Length; cell += 7)
        {
            double[] x = [.. centres[cell].Select((value, axis) => (double)problem.Cube.Map(value, axis))];
            double[] levels = [.. draws.Select(draw => 1 + draw.Baseline + NaiveSurfaces.Level(draw.Marks, x))];
            AssertSame(DrawSummary.Of(levels, 0.8), summaries[cell]);
        }
    }

    [Fact]
    public void Selecting_in_the_tails_matches_sorting()
    {
        var random = Fits.Stream(1);
        Func<double>[] sources =
            [random.Normal, random.Exponential, () => random.Index(3), () => 0.1, () => 1e6 + random.Uniform()];
        foreach (var count in Enumerable.Range(1, 40).Append(1000))
        {
            foreach (var (source, level) in sources.SelectMany(_ => new[] { 0.1, 0.95, 0.999 }, ValueTuple.Create))
            {
                double[] draws = [.. Enumerable.Range(0, count).Select(_ => source())];
                AssertSame(new TailSummary(count, level).Of(draws), DrawSummary.Of(draws, level));
            }
        }
    }

    [Theory]
    [InlineData(1000, 100)]
    [InlineData(1_000_000, 20)]
    public void Draws_that_outgrow_their_room_stay_evenly_spaced_across_a_restart(long bytes, int most)
    {
        var problem = new MonotoneProblem(MonotoneData.Simulate([5], 1, (_, x) => x[0]), new MonotoneParameters());
        var sampler = new MonotoneSampler(problem, Fits.Stream(1));
        var kept = new KeptDraws(1, bytes, most);
        for (var draw = 1; draw <= 100; draw++)
        {
            sampler.Likelihoods[0].Baseline = draw;
            kept.Offer([sampler]);
            using var stream = new MemoryStream();
            kept.Save(new BinaryWriter(stream));
            stream.Position = 0;
            kept = new KeptDraws(1, bytes, most);
            kept.Restore(new BinaryReader(stream));
        }

        Assert.Equal(Enumerable.Range(1, 12).Select(draw => 8.0 * draw), kept.Of(0, 1).Select(draw => draw.Baseline));
    }

    private static void AssertSame(DrawSummary one, DrawSummary other) => Near.Equal(
        [one.Mean, one.Sd, one.Lower, one.Upper],
        [other.Mean, other.Sd, other.Lower, other.Upper],
        1e-12 * (1 + Math.Abs(one.Mean)));
}
