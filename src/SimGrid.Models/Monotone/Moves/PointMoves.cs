using System.Numerics;
using System.Runtime.Intrinsics;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone.Moves;

/// <summary>Proposes births, deaths and shifts in one region (Rohrbeck, Costain and Frigessi, appendix A).</summary>
internal sealed class PointMoves
{
    // A nudge reaches up to the whole room, a half, a quarter, and so on.
    private const int NudgeScales = 5;

    private readonly Cell _support;
    private readonly float _top;
    private readonly int _mostPoints;
    private readonly double _p;
    private readonly double _birth;
    private readonly double _birthOrDeath;
    private readonly double _nudge;

    // For each subset, the part of a birth's ratio that never changes: (1 - 1/η) |X(k, i)| P(death) / P(birth).
    private readonly double[] _intensity;

    public PointMoves(MonotoneParameters parameters, int axes, Cell support, float top)
    {
        _support = support;
        _top = top;
        _mostPoints = parameters.MaxPoints;
        _p = parameters.P;
        _nudge = parameters.NudgeShare;
        _birth = parameters.BirthProbability;
        _birthOrDeath = parameters.BirthProbability + parameters.DeathProbability;
        _intensity = new double[1 << axes];
        _intensity[0] = (1 - (1 / parameters.Eta)) * parameters.DeathProbability / parameters.BirthProbability;
        for (var subset = 1; subset < _intensity.Length; subset++)
        {
            var axis = BitOperations.TrailingZeroCount(subset);
            _intensity[subset] = _intensity[subset & (subset - 1)] * ((double)support.Upper[axis] - support.Lower[axis]);
        }
    }

    /// <returns>False for a proposal that is rejected at once.</returns>
    public bool Propose(StepSurface surface, RandomStream random, ref Move move)
    {
        var subset = 1 + random.Index(_intensity.Length - 1);
        var kind = random.Uniform();
        if (kind < _birth)
        {
            return surface.Count < _mostPoints && Birth(surface, subset, random, ref move);
        }

        if (surface.CountIn(subset) == 0)
        {
            return false;
        }

        return kind < _birthOrDeath ? Death(surface, subset, random, ref move) : Shift(surface, subset, random, ref move);
    }

    /// <summary>A uniform place in a cell, on a subset of the covariates.</summary>
    public static Vector256<float> Place(in Cell cell, int subset, RandomStream random)
    {
        var at = SupportPoint.Origin;
        var lower = cell.Lower;
        var sides = cell.Upper - cell.Lower;
        for (var axes = subset; axes != 0; axes &= axes - 1)
        {
            var lane = Vector256.Equals(Vector256<int>.Indices, Vector256.Create(BitOperations.TrailingZeroCount(axes)));
            at = Vector256.ConditionalSelect(lane.AsSingle(), lower + ((float)random.Uniform() * sides), at);
        }

        return at;
    }

    // A shift picks a point of its process in proportion to its level. The mask spares a branch that cannot be predicted.
    private static float Weight(in SupportPoint point, int subset) =>
        BitConverter.Int32BitsToSingle(BitConverter.SingleToInt32Bits(point.Level) & -(point.Subset == subset ? 1 : 0));

    private bool Birth(StepSurface surface, int subset, RandomStream random, ref Move move)
    {
        move.Removed = Move.None;
        var room = Mark(surface, Place(_support, subset, random), random, ref move);
        move.Ratio = _intensity[subset] * room / (surface.CountIn(subset) + 1);
        return room > 0;
    }

    private bool Death(StepSurface surface, int subset, RandomStream random, ref Move move)
    {
        var points = surface.Points;
        var index = -1;
        var left = random.Index(surface.CountIn(subset));
        while (left >= 0)
        {
            index++;
            left -= points[index].Subset == subset ? 1 : 0;
        }

        var room = (double)surface.Ceiling(points[index].At, index, _top) - surface.LevelAt(points[index].At, index);
        move.Removed = index;
        move.Adds = false;
        move.Ratio = surface.CountIn(subset) / (_intensity[subset] * room);
        return true;
    }

    private bool Shift(StepSurface surface, int subset, RandomStream random, ref Move move)
    {
        var points = surface.Points;
        var total = 0.0;
        for (var i = 0; i < points.Length; i++)
        {
            total += Weight(points[i], subset);
        }

        var index = -1;
        var pick = random.Uniform() * total;
        var passed = 0.0;
        while (passed < pick)
        {
            index++;
            passed += Weight(points[index], subset);
        }

        move.Removed = index;
        move.Adds = true;
        var isNudge = random.Uniform() < _nudge;
        var isValid = isNudge ? Nudge(surface, subset, random, ref move) : Redraw(surface, subset, random, ref move);
        if (!isValid)
        {
            return false;
        }

        double before = points[index].Level;
        double after = move.Added.Level;
        move.Ratio = after * total / (before * (total - before + after));
        return true;
    }

    private bool Redraw(StepSurface surface, int subset, RandomStream random, ref Move move)
    {
        var gap = Gap(surface.Points, move.Removed);
        var at = Place(gap, subset, random);
        var inside = (Vector256.GreaterThan(at, gap.Lower) & Vector256.LessThan(at, gap.Upper)).ExtractMostSignificantBits();
        return (inside & subset) == subset && Mark(surface, at, random, ref move) > 0;
    }

    // A redrawn point must hit a good place and a good level at once, which it seldom does where the data pin down both.
    private bool Nudge(StepSurface surface, int subset, RandomStream random, ref Move move)
    {
        // Even choices move the level, and each odd one a coordinate.
        var choice = random.Index(2 * BitOperations.PopCount((uint)subset));
        var share = ((2 * random.Uniform()) - 1) / (1 << random.Index(NudgeScales));
        if (choice % 2 == 0)
        {
            return NudgeLevel(surface, share, ref move);
        }

        var axes = subset;
        for (var skipped = 0; skipped < choice / 2; skipped++)
        {
            axes &= axes - 1;
        }

        return NudgeCoordinate(surface, BitOperations.TrailingZeroCount(axes), share, ref move);
    }

    private bool NudgeLevel(StepSurface surface, double share, ref Move move)
    {
        ref readonly var point = ref surface.Points[move.Removed];
        double floor = surface.LevelAt(point.At, move.Removed);
        double ceiling = surface.Ceiling(point.At, move.Removed, _top);
        var level = (float)(point.Level + (share * (ceiling - floor)));
        move.Added = new SupportPoint(point.At, Height.Of(level, _p));
        return level > floor && level < ceiling;
    }

    private bool NudgeCoordinate(StepSurface surface, int axis, double share, ref Move move)
    {
        ref readonly var point = ref surface.Points[move.Removed];
        var gap = Gap(surface.Points, move.Removed);
        var coordinate = (float)(point.At[axis] + (share * (gap.Upper[axis] - gap.Lower[axis])));
        move.Added = new SupportPoint(point.At.WithElement(axis, coordinate), point.Height);
        return coordinate > gap.Lower[axis] && coordinate < gap.Upper[axis];
    }

    // Staying strictly between the nearest coordinates keeps the order of the points, so the reverse has the same room.
    private Cell Gap(ReadOnlySpan<SupportPoint> points, int index)
    {
        var at = points[index].At;
        var lower = _support.Lower;
        var upper = _support.Upper;
        for (var i = 0; i < points.Length; i++)
        {
            if (i != index)
            {
                var other = points[i].At;
                var below = Vector256.ConditionalSelect(Vector256.LessThanOrEqual(other, at), other, SupportPoint.Origin);
                var above = Vector256.ConditionalSelect(Vector256.GreaterThanOrEqual(other, at), other, Vector256<float>.One);
                lower = Vector256.MaxNative(lower, below);
                upper = Vector256.MinNative(upper, above);
            }
        }

        return new Cell(lower, upper);
    }

    // Draws a level that keeps the marks monotone. Returns the length of the interval, or 0 if rounding left no level in it.
    private double Mark(StepSurface surface, Vector256<float> at, RandomStream random, ref Move move)
    {
        double floor = surface.LevelAt(at, move.Removed);
        double ceiling = surface.Ceiling(at, move.Removed, _top);
        var level = (float)(floor + (random.Uniform() * (ceiling - floor)));
        move.Adds = true;
        move.Added = new SupportPoint(at, Height.Of(level, _p));
        return level > floor && level < ceiling ? ceiling - floor : 0;
    }
}
