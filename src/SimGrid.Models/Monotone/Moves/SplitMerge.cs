using System.Numerics;
using System.Runtime.Intrinsics;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone.Moves;

/// <summary>
/// Splits a point into two near ones of its process, or merges two (Green 1995). The single point lies at the pair's lowest
/// corner, at a uniform level between theirs. The pair's differences in place and level are uniform in a window, and the map
/// has a Jacobian of 1.
/// </summary>
/// <param name="mergesPerSplit">P(merge) / P(split).</param>
internal sealed class SplitMerge(MoveSpace space, MonotoneParameters parameters, double mergesPerSplit)
{
    // The window, as multiples of a move's scale.
    private const float PlaceReach = 1.5f;
    private const float LevelReach = 0.8f;

    private readonly double _intensity = (1 - (1 / parameters.Eta)) * mergesPerSplit;

    public bool Split(StepSurface surface, RandomStream random, ref Move move)
    {
        var index = random.Index(surface.Count);
        ref readonly var parent = ref surface.Points[index];
        var subset = parent.Subset;
        var window = DrawWindow(random);
        var apart = Difference(window, subset, random);
        var lowAt = parent.At + Vector256.MaxNative(-apart, Vector256<float>.Zero);
        var highAt = parent.At + Vector256.MaxNative(apart, Vector256<float>.Zero);
        var hidesLow = Vector256.LessThanOrEqualAll(highAt, lowAt);
        if (hidesLow || surface.Count == parameters.MaxPoints || !space.Holds(Vector256.MaxNative(lowAt, highAt), subset))
        {
            return false;
        }

        var rise = window.Rise * (float)random.Uniform();
        var low = parent.Level - (rise * (float)random.Uniform());
        var high = low + rise;
        if (!space.Holds(low) || !space.Holds(high) || high <= parent.Level)
        {
            return false;
        }

        move.Removed = index;
        move.Adds = true;
        move.Added = new SupportPoint(lowAt, Height.Of(low, parameters.P));
        move.Splits = true;
        move.AddedPartner = new SupportPoint(highAt, Height.Of(high, parameters.P));

        // In the merge that undoes this, the parent is gone and the higher of the pair is one of the partners.
        var partners = 1 + CountPartners(surface.Points, move.Added, window, index);
        move.Ratio = SplitRatio(window, subset, surface.Count, partners);
        return true;
    }

    public bool Merge(StepSurface surface, RandomStream random, ref Move move)
    {
        var points = surface.Points;
        var index = random.Index(points.Length);
        ref readonly var low = ref points[index];
        var window = DrawWindow(random);
        var partners = CountPartners(points, low, window, index);
        if (partners == 0)
        {
            return false;
        }

        var partner = index;
        var left = random.Index(partners);
        while (left >= 0)
        {
            partner++;
            left -= window.Joins(low, points[partner]) ? 1 : 0;
        }

        ref readonly var high = ref points[partner];
        var level = low.Level + ((high.Level - low.Level) * (float)random.Uniform());
        move.Removed = index;
        move.Adds = true;
        move.Added = new SupportPoint(Vector256.MinNative(low.At, high.At), Height.Of(level, parameters.P));
        move.Merges = true;
        move.RemovedPartner = partner;
        move.Ratio = 1 / SplitRatio(window, low.Subset, points.Length - 1, partners);
        return true;
    }

    // The higher point's place less the lower one's.
    private static Vector256<float> Difference(in Window window, int subset, RandomStream random)
    {
        var difference = Vector256<float>.Zero;
        for (var axes = subset; axes != 0; axes &= axes - 1)
        {
            difference |= (MoveSpace.Signed(random) * window.Reach) & MoveSpace.Lane(BitOperations.TrailingZeroCount(axes));
        }

        return difference;
    }

    // The points with which a lower one could merge, apart from the one at an index near its level.
    private static int CountPartners(ReadOnlySpan<SupportPoint> points, in SupportPoint low, in Window window, int except)
    {
        var first = except;
        while (first > 0 && points[first - 1].Level > low.Level)
        {
            first--;
        }

        var count = 0;
        for (var i = first; i < points.Length && points[i].Level - low.Level < window.Rise; i++)
        {
            count += (i != except) & window.Joins(low, points[i]) ? 1 : 0;
        }

        return count;
    }

    private Window DrawWindow(RandomStream random)
    {
        var scale = space.Scale(random);
        return new Window(Math.Min(1, PlaceReach * scale) * space.Sides, Math.Min(1, LevelReach * scale) * space.Top);
    }

    /// <param name="count">The number of points before the split.</param>
    /// <param name="partners">The lower point's choice of partners after it.</param>
    private double SplitRatio(in Window window, int subset, int count, int partners)
    {
        double volume = window.Rise;
        for (var axes = subset; axes != 0; axes &= axes - 1)
        {
            volume *= 2 * window.Reach[BitOperations.TrailingZeroCount(axes)];
        }

        return _intensity * volume * count / ((count + 1.0) * partners);
    }

    /// <summary>The most by which a pair differs in each coordinate and in level.</summary>
    private readonly record struct Window(Vector256<float> Reach, float Rise)
    {
        // Leaves the rise to the caller, which meets the points in order of level.
        public bool Joins(in SupportPoint low, in SupportPoint high) =>
            (high.Level > low.Level)
            & (high.Subset == low.Subset)
            & Vector256.LessThanAll(Vector256.Abs(high.At - low.At), Reach);
    }
}
