using System.Globalization;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Statistics;
using SimGrid.Core;
using SimGrid.Models.Monotone.Moves;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Random;
using static System.FormattableString;

namespace SimGrid.Models.Monotone;

/// <summary>Turns a fit's kept draws into its targets, figures and warnings.</summary>
internal sealed class MonotoneSummary(MonotoneProblem problem, KeptDraws kept, RandomStream random)
{
    // Held-out rows whose levels in every draw are in memory at once.
    private const int Batch = 256;

    // The places around a jump that show how sure the surface is there, and their distance as a share of each covariate.
    private const int NearPlaces = 101;
    private const float NearShare = 0.2f;

    private readonly SurfaceDraw[][] _draws = [.. problem.Rows.Select((_, region) => kept.Of(region, problem.RegionCount))];

    private MonotoneParameters Parameters => problem.Parameters;

    private ResponseUnit Unit => problem.Unit;

    private CovariateSpaces Spaces => problem.Cube.Spaces;

    private IEnumerable<int> Regions => Enumerable.Range(0, problem.RegionCount);

    public FitResult Result(Metric[] figures)
    {
        // The monitored places are drawn before the predictive intervals, from the same stream.
        var judged = new FitResult([]) { Figures = figures }.WithDiagnostics([.. Monitored()]);

        List<Target> targets = [.. Regions.SelectMany(Surfaces).Select(Unit.Restore)];
        if (problem.Data.Holdout is { } held)
        {
            targets.Add(Unit.Restore(Prediction(held)));
        }

        targets.AddRange(Regions.Select(Redundancy));
        targets.AddRange(Regions.SelectMany(ThresholdsIn));
        targets.Add(ByRegion("points", draw => draw.Count));
        if (Parameters.Family == ResponseFamily.Gaussian)
        {
            targets.Add(ByRegion("noise_sd", draw => Unit.Size * Math.Sqrt(draw.Variance)));
        }

        if (problem.HasBaseline)
        {
            targets.Add(ByRegion("baseline", draw => Unit.Size * draw.Baseline));
        }

        return judged with { Targets = targets, Warnings = [.. MonotoneChecks.Warnings(problem), .. Warnings()] };
    }

    /// <summary>The quantities that the diagnostics follow. Each enumeration draws new places.</summary>
    public IEnumerable<NamedDraws> Monitored() => Regions.SelectMany(MonitoredIn);

    private IEnumerable<string> Warnings()
    {
        if (problem.Length.IsFixed && kept.Stride > 1)
        {
            yield return $"thin was raised to {(long)problem.Length.Thin * kept.Stride} to bound the memory of the kept draws";
        }

        foreach (var region in Regions.Where(region => _draws[region].Any(draw => draw.Count == Parameters.MaxPoints)))
        {
            yield return $"region {Spaces.Regions[region]} reached max_points, which limits its surface; raise it";
        }
    }

    private IEnumerable<Target> Surfaces(int region)
    {
        var own = SurfaceGrid.Summarise(problem, _draws[region], Spaces.Surface(region));
        var surface = DrawTargets.Vector(Spaces.SurfaceName(region), new NumberedLabels(own.Length), own);
        yield return surface with { Plane = Spaces.Plane(region) };

        var outside = Parameters.Domain == DiscrepancyDomain.Union ? Spaces.Extrapolation(region).Elements : [];
        if (outside.Length > 0)
        {
            yield return Extrapolation(region, outside);
        }
    }

    private Target Extrapolation(int region, string[] elements)
    {
        var centres = new CovariateSpaces([CovariateSpaces.OnlyRegion], [Spaces.Whole]).Surface(0);
        var whole = SurfaceGrid.Summarise(problem, _draws[region], centres);
        var summaries = Array.ConvertAll(elements, element => whole[int.Parse(element, CultureInfo.InvariantCulture) - 1]);
        return DrawTargets.Vector(Spaces.ExtrapolationName(region), elements, summaries);
    }

    private Target Prediction(Observations held)
    {
        var sizes = Parameters.Family.Sizes(held);
        var summaries = new DrawSummary[sizes.Length];
        var tails = new TailSummary(_draws[0].Length, Parameters.Level);

        // A fold sums its draws in this order, and so predicts the same bits.
        int[] inTime = [.. Enumerable.Range(0, _draws[0].Length).OrderBy(draw => draw % kept.Count)];
        foreach (var rows in Enumerable.Range(0, sizes.Length).GroupBy(row => problem.Held[row].Region))
        {
            double[] noise = [.. _draws[rows.Key].Select(draw => Math.Sqrt(draw.Variance))];
            foreach (var batch in rows.Chunk(Batch))
            {
                var levels = Levels(rows.Key, [.. batch.Select(row => problem.Held[row].At)]);
                foreach (var (row, values) in batch.Zip(levels))
                {
                    var mean = sizes[row] * inTime.Sum(draw => Parameters.Family.Mean(values[draw])) / values.Length;
                    for (var draw = 0; draw < values.Length; draw++)
                    {
                        values[draw] = Parameters.Family.Draw(values[draw], sizes[row], noise[draw], random);
                    }

                    summaries[row] = tails.Of(values) with { Mean = mean };
                }
            }
        }

        return DrawTargets.Vector(Target.Prediction, held.Labels, summaries);
    }

    private IEnumerable<Target> ThresholdsIn(int region) =>
        new Thresholds(problem, region, _draws[region], place => SpreadAround(region, place)).Targets();

    // The surface's median posterior SD near a place. A median passes over the edge of a jump, where the SD is large.
    private double SpreadAround(int region, Vector256<float> place)
    {
        var reach = Vector256.Create(NearShare);
        var own = problem.Cube.Own[region];
        var near = new Cell(Vector256.Max(own.Lower, place - reach), Vector256.Min(own.Upper, place + reach));
        var places = Enumerable.Range(0, NearPlaces).Select(_ => PointMoves.Place(near, (1 << problem.Cube.Axes) - 1, random));
        return Levels(region, [.. places]).Select(levels => levels.PopulationStandardDeviation()).Median();
    }

    // For each place, the surface with its baseline in every draw.
    private double[][] Levels(int region, Vector256<float>[] places)
    {
        var draws = _draws[region];
        var surface = new StepSurface(Parameters.MaxPoints);
        var levels = Array.ConvertAll(places, _ => new double[draws.Length]);
        for (var draw = 0; draw < draws.Length; draw++)
        {
            draws[draw].CopyTo(surface);
            for (var place = 0; place < places.Length; place++)
            {
                levels[place][draw] = problem.Bounds.Low + draws[draw].Baseline + surface.LevelAt(places[place]);
            }
        }

        return levels;
    }

    private IEnumerable<NamedDraws> MonitoredIn(int region)
    {
        var name = Spaces.Regions[region];
        var every = (1 << problem.Cube.Axes) - 1;
        var places = Enumerable.Range(0, Parameters.MonitoredPoints)
            .Select(_ => PointMoves.Place(problem.Cube.Own[region], every, random));
        foreach (var (place, levels) in Levels(region, [.. places]).Index())
        {
            yield return Named(Invariant($"surface[{name},{place + 1}]"), Unit.Restore(levels));
        }

        if (Parameters.Family == ResponseFamily.Gaussian)
        {
            yield return Named($"noise_sd[{name}]", _draws[region].Select(draw => Unit.Size * Math.Sqrt(draw.Variance)));
        }

        if (problem.HasBaseline)
        {
            yield return Named($"baseline[{name}]", _draws[region].Select(draw => Unit.Size * draw.Baseline));
        }

        yield return Named($"points[{name}]", _draws[region].Select(draw => (double)draw.Count));
    }

    private NamedDraws Named(string name, IEnumerable<double> draws) => new(name, [.. draws.Chunk(kept.Count)]);

    private Target Redundancy(int region)
    {
        var covariates = problem.Data.Rows.Covariates;
        bool Ignores(SurfaceDraw draw, int axis) =>
            Enumerable.Range(0, draw.Count).All(point => draw.Coordinate(point, axis) <= problem.Cube.Reach[region].Lower[axis]);
        return Target.Vector(
            $"redundant/{Spaces.Regions[region]}",
            [.. covariates.Select(covariate => covariate.Name)],
            [.. covariates.Select((_, axis) => _draws[region].Average(draw => Ignores(draw, axis) ? 1.0 : 0))]);
    }

    private Target ByRegion(string name, Func<SurfaceDraw, double> value)
    {
        var summaries = Array.ConvertAll(_draws, draws => DrawSummary.Of(draws.Select(value).ToArray(), Parameters.Level));
        return DrawTargets.Vector(name, Spaces.Regions, summaries);
    }
}
