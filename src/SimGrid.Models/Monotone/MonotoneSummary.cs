using System.Globalization;
using System.Runtime.Intrinsics;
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

    private readonly SurfaceDraw[][] _draws = [.. problem.Rows.Select((_, region) => kept.Of(region, problem.RegionCount))];

    private MonotoneParameters Parameters => problem.Parameters;

    private CovariateSpaces Spaces => problem.Cube.Spaces;

    private IEnumerable<int> Regions => Enumerable.Range(0, problem.RegionCount);

    public FitResult Result(Target? prediction, double acceptance)
    {
        // The monitored places are drawn before the predictive intervals, from the same stream.
        var figures = new FitResult([]) { Figures = [new("acceptance", acceptance)] };
        var judged = figures.WithDiagnostics([.. Monitored()]);

        List<Target> targets = [.. Regions.SelectMany(Surfaces)];
        if (prediction is not null)
        {
            targets.Add(WithIntervals(prediction));
        }

        targets.AddRange(Regions.Select(Redundancy));
        targets.AddRange(Regions.SelectMany(region => new Thresholds(problem, region, _draws[region]).Targets()));
        targets.Add(ByRegion("points", draw => draw.Count));
        if (Parameters.Family == ResponseFamily.Gaussian)
        {
            targets.Add(ByRegion("noise_sd", draw => Math.Sqrt(draw.Variance)));
        }

        if (problem.HasBaseline)
        {
            targets.Add(ByRegion("baseline", draw => draw.Baseline));
        }

        return judged with { Targets = targets, Warnings = [.. MonotoneChecks.Warnings(problem), .. Warnings()] };
    }

    /// <summary>The quantities that the diagnostics follow. Each enumeration draws new places.</summary>
    public IEnumerable<NamedDraws> Monitored() => Regions.SelectMany(MonitoredIn);

    private IEnumerable<string> Warnings()
    {
        if (kept.Stride > 1)
        {
            yield return $"thin was raised to {(long)Parameters.Spacing * kept.Stride} to bound the memory of the kept draws";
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

    private Target WithIntervals(Target prediction)
    {
        var sizes = Parameters.Family.Sizes(problem.Data.Holdout!);
        var summaries = new DrawSummary[sizes.Length];
        var tails = new TailSummary(_draws[0].Length, Parameters.Level);
        foreach (var rows in Enumerable.Range(0, sizes.Length).GroupBy(row => problem.Held[row].Region))
        {
            double[] noise = [.. _draws[rows.Key].Select(draw => Math.Sqrt(draw.Variance))];
            foreach (var batch in rows.Chunk(Batch))
            {
                var levels = Levels(rows.Key, [.. batch.Select(row => problem.Held[row].At)]);
                foreach (var (row, values) in batch.Zip(levels))
                {
                    for (var draw = 0; draw < values.Length; draw++)
                    {
                        values[draw] = Parameters.Family.Draw(values[draw], sizes[row], noise[draw], random);
                    }

                    summaries[row] = tails.Of(values) with { Mean = prediction.Values[row] };
                }
            }
        }

        return DrawTargets.Vector(Target.Prediction, prediction.Elements!, summaries);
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
            yield return Named(Invariant($"surface[{name},{place + 1}]"), levels);
        }

        if (Parameters.Family == ResponseFamily.Gaussian)
        {
            yield return Named($"noise_sd[{name}]", _draws[region].Select(draw => Math.Sqrt(draw.Variance)));
        }

        if (problem.HasBaseline)
        {
            yield return Named($"baseline[{name}]", _draws[region].Select(draw => draw.Baseline));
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
