using System.Runtime.Intrinsics;
using SimGrid.Core;
using SimGrid.Numerics.Chains;

namespace SimGrid.Models.Monotone;

/// <summary>Finds the large jumps that recur at about the same place and level in a region's draws.</summary>
/// <remarks>
/// A slope is fitted by steps too, but leaves the surface unsure by a good part of a step. A true jump is far larger than that.
/// </remarks>
internal sealed class Thresholds
{
    private const int LevelLane = 7;
    private const int SeedDraws = 100;
    private const int Recentrings = 3;

    private readonly MonotoneProblem _problem;
    private readonly int _region;
    private readonly int _draws;
    private readonly double _firstBaseline;
    private readonly Vector256<float> _window;
    private readonly Func<Vector256<float>, double> _spreadAround;
    private readonly List<Jump> _jumps = [];

    /// <param name="spreadAround">The surface's typical posterior SD near a place.</param>
    public Thresholds(MonotoneProblem problem, int region, SurfaceDraw[] draws, Func<Vector256<float>, double> spreadAround)
    {
        _spreadAround = spreadAround;
        var parameters = problem.Parameters;
        _problem = problem;
        _region = region;
        _draws = draws.Length;
        _firstBaseline = draws[0].Baseline;
        _window = Vector256.Create((float)parameters.ThresholdDistance)
            .WithElement(LevelLane, (float)parameters.ThresholdTolerance);
        var surface = new StepSurface(parameters.MaxPoints);
        foreach (var (index, draw) in draws.Index())
        {
            draw.CopyTo(surface);
            AddJumps(surface, index, draw.Baseline);
        }
    }

    /// <summary>The effects, numbered from the most frequent; nothing if there are none.</summary>
    public IEnumerable<Target> Targets()
    {
        var effects = Find().OrderByDescending(effect => effect.Length).ToList();
        if (effects.Count == 0)
        {
            return [];
        }

        var name = _problem.Cube.Spaces.Regions[_region];
        var labels = new NumberedLabels(effects.Count);
        var covariates = _problem.Data.Rows.Covariates;
        DrawSummary Of(Jump[] effect, Func<Jump, double> value) =>
            DrawSummary.Of(effect.Select(value).ToArray(), _problem.Parameters.Level);
        Target Levels(string target, Func<Jump, double> level) =>
            _problem.Unit.Restore(DrawTargets.Vector($"{target}/{name}", labels, [.. effects.Select(each => Of(each, level))]));
        DrawSummary Location(Jump[] effect, int axis) => Of(effect, jump => _problem.Cube.Unmap(jump.Key[axis], axis));
        return
        [
            Target.Vector($"threshold_rate/{name}", labels, [.. effects.Select(effect => (double)effect.Length / _draws)]),
            DrawTargets.Vector(
                $"threshold_location/{name}",
                [.. labels.SelectMany(label => covariates.Select(covariate => $"{label}/{covariate.Name}"))],
                [.. effects.SelectMany(effect => covariates.Select((_, axis) => Location(effect, axis)))]),
            Levels("threshold_level", jump => jump.Level),
            Levels("threshold_jump", jump => jump.Rise),
        ];
    }

    private void AddJumps(StepSurface surface, int draw, double baseline)
    {
        var first = _jumps.Count;
        var lowest = _problem.Cube.Reach[_region].Lower;
        for (var i = 0; i < surface.Count; i++)
        {
            // A point under the lowest corner sets the surface's starting level, which is no jump.
            var at = Vector256.Max(surface.Points[i].At, lowest);
            var level = surface.Points[i].Level;
            var rise = level - surface.LevelAt(at, i);
            if (rise < _problem.Parameters.ThresholdJump * _problem.Top || at == lowest)
            {
                continue;
            }

            // Between two rows the data cannot tell one jump from several in a row, so those count as one.
            for (var earlier = _jumps.Count - 1; earlier >= first; earlier--)
            {
                var jump = _jumps[earlier];
                var place = jump.Key.WithElement(LevelLane, 0);
                if (Vector256.LessThanOrEqualAll(place, at) && IsNear(place, at))
                {
                    rise = Math.Max(rise, (float)(_problem.Bounds.Low + baseline + level - jump.Level + jump.Rise));
                    _jumps.RemoveAt(earlier);
                }
            }

            var share = (float)((baseline - _firstBaseline + level) / _problem.Top);
            _jumps.Add(new Jump(at.WithElement(LevelLane, share), draw, _problem.Bounds.Low + baseline + level, rise));
        }
    }

    // Windows start on the jumps of a sample of draws, the most crowded first, and move to the mean of what they hold.
    private IEnumerable<Jump[]> Find()
    {
        var least = _problem.Parameters.ThresholdRate;
        List<Vector256<float>> tried = [];
        foreach (var seed in Seeds(least))
        {
            if (tried.Exists(other => IsNear(other, seed)))
            {
                continue;
            }

            tried.Add(seed);
            var centre = seed;
            var members = Members(_jumps, seed);
            for (var round = 0; round < Recentrings && members.Length > 0; round++)
            {
                centre = members.Aggregate(Vector256<float>.Zero, (sum, jump) => sum + jump.Key) / members.Length;
                members = Members(_jumps, centre);
            }

            if (members.Length >= least * _draws)
            {
                _jumps.RemoveAll(jump => IsNear(jump.Key, centre));
                var rise = members.Average(jump => jump.Rise);
                if (rise >= _problem.Parameters.ThresholdClarity * _spreadAround(centre))
                {
                    yield return members;
                }
            }
        }
    }

    private Vector256<float>[] Seeds(double leastRate)
    {
        var stride = Math.Max(1, _draws / SeedDraws);
        var sample = _jumps.FindAll(jump => jump.Draw % stride == 0);
        var sampled = (_draws + stride - 1) / stride;
        var seeds = sample
            .Select(jump => (jump.Key, Crowd: Members(sample, jump.Key).Length))
            .OrderByDescending(seed => seed.Crowd)
            .TakeWhile(seed => seed.Crowd >= leastRate * sampled / 2);
        return [.. seeds.Select(seed => seed.Key)];
    }

    private bool IsNear(Vector256<float> first, Vector256<float> second) =>
        Vector256.LessThanOrEqualAll(Vector256.Abs(first - second), _window);

    // The largest jump in the window from each draw that has one.
    private Jump[] Members(List<Jump> jumps, Vector256<float> centre)
    {
        List<Jump> members = [];
        foreach (var jump in jumps)
        {
            if (!IsNear(jump.Key, centre))
            {
                continue;
            }

            if (members.Count == 0 || members[^1].Draw != jump.Draw)
            {
                members.Add(jump);
            }
            else if (jump.Rise > members[^1].Rise)
            {
                members[^1] = jump;
            }
        }

        return [.. members];
    }

    /// <param name="Key">Its place in the cube, and in the last lane its level as a share of the range.</param>
    private readonly record struct Jump(Vector256<float> Key, int Draw, double Level, double Rise);
}
