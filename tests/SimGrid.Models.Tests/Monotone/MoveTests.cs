using System.Runtime.Intrinsics;
using SimGrid.Core;
using SimGrid.Models.Monotone;
using SimGrid.Models.Monotone.Moves;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.Monotone;

/// <summary>Each move by itself, since in the mix the others would hide most of an error in its ratio.</summary>
public class MoveTests
{
    private const float Top = 4;
    private const double ReverseShare = 0.25;

    private static readonly MonotoneParameters Parameters = new() { Eta = 4 };
    private static readonly Box Space = new([0.125, 0.25], [0.875, 0.875]);

    private static readonly Lazy<List<Mark>[]> Starts = new(() =>
    {
        var random = Fits.Stream(1);
        return [.. Enumerable.Range(0, 8000).Select(_ => PriorSurfaces.Draw(Space, Parameters.Eta, Top, random))];
    });

    private delegate bool Proposal(StepSurface surface, RandomStream random, ref Move move);

    [Theory]
    [InlineData(nameof(PlaceWalk))]
    [InlineData(nameof(LevelWalk))]
    [InlineData(nameof(SubsetSwitch))]
    [InlineData(nameof(BirthDeath))]
    [InlineData(nameof(SplitMerge))]
    [Trait("Tier", "Slow")]
    public void A_move_changes_a_surface_but_keeps_its_prior(string name)
    {
        var (forward, reverse) = Proposals(name);
        var random = Fits.Stream(2);
        var surface = new StepSurface(Parameters.MaxPoints);
        List<double[]> changes = [];
        foreach (var start in Starts.Value)
        {
            surface.Assign(start, Parameters.P);
            var before = Statistics(surface);
            for (var step = 0; step < 200; step++)
            {
                var propose = random.Uniform() < ReverseShare ? reverse : forward;
                var move = default(Move);
                var isPossible = surface.Count > 0 || (name == nameof(BirthDeath) && propose == forward);
                var isProposed = isPossible && propose(surface, random, ref move);
                if (isProposed && random.Uniform() < move.Ratio && surface.StaysMonotone(move))
                {
                    surface.Apply(move);
                }
            }

            changes.Add([.. Statistics(surface).Zip(before, (after, first) => after - first)]);
        }

        Assert.True(changes.Count(change => change.Any(value => value != 0)) > changes.Count / 2);
        Assert.All(
            Enumerable.Range(0, changes[0].Length),
            statistic => Estimate.Of([.. changes.Select(change => change[statistic])]).AssertNear(0));
    }

    [Theory]
    [InlineData(MonotoneAlgorithm.Paper, new[] { 1000, 1000, 1000 })]
    [InlineData(MonotoneAlgorithm.Multiscale, new[] { 2187, 1062, 500 })]
    internal void Regions_get_their_share_of_the_proposals(MonotoneAlgorithm sampler, int[] expected)
    {
        var data = MonotoneData.Simulate([30, 10, 0], 1, (_, x) => x[0]);
        var schedule = new MonotoneProblem(data, new MonotoneParameters { Sampler = sampler }).Schedule;
        var counts = expected.Select((_, region) => Enumerable.Range(0, 1000).Sum(iteration => schedule.In(iteration, region)));
        Assert.Equal(expected, counts);
        Assert.Equal(expected.Sum(), schedule.Total(1000));
    }

    private static (Proposal Forward, Proposal Reverse) Proposals(string name)
    {
        var lower = Vector256<float>.Zero.WithElement(0, (float)Space.Lower[0]).WithElement(1, (float)Space.Lower[1]);
        var upper = Vector256<float>.One.WithElement(0, (float)Space.Upper[0]).WithElement(1, (float)Space.Upper[1]);
        var space = new MoveSpace(2, new Cell(lower, upper), Top, rows: 0);
        var singles = new BirthDeath(space, Parameters, ReverseShare / (1 - ReverseShare));
        var pairs = new SplitMerge(space, Parameters, ReverseShare / (1 - ReverseShare));
        static (Proposal, Proposal) OwnReverse(Proposal proposal) => (proposal, proposal);
        return name switch
        {
            nameof(PlaceWalk) => OwnReverse(new PlaceWalk(space).Propose),
            nameof(LevelWalk) => OwnReverse(new LevelWalk(space, Parameters.P).Propose),
            nameof(SubsetSwitch) => OwnReverse(new SubsetSwitch(space).Propose),
            nameof(BirthDeath) => (singles.Birth, singles.Death),
            _ => (pairs.Split, pairs.Merge),
        };
    }

    private static double[] Statistics(StepSurface surface)
    {
        var marks = Mark.All(surface, 2);
        return
        [
            marks.Count,
            marks.Count * marks.Count,
            surface.CountIn(1),
            surface.CountIn(2),
            surface.CountIn(3),
            marks.Sum(mark => mark.Level),
            marks.Sum(mark => Math.Abs(mark.Level - (Top / 2))),
            marks.Sum(mark => Math.Max(0, mark.At[0])),
            marks.Sum(mark => Math.Max(0, mark.At[1])),
            marks.Sum(mark => mark.At.Count(x => x is > 0.4 and < 0.7)),
            NaiveSurfaces.Level(marks, [0.5, 0.5]),
        ];
    }
}
