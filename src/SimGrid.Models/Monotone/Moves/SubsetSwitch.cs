using System.Runtime.Intrinsics;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone.Moves;

/// <summary>
/// Passes a point to the process with one covariate more or fewer. A point near a covariate's low end gives almost the same
/// surface as one that ignores the covariate, yet a death and a birth seldom lead from one to the other.
/// </summary>
internal sealed class SubsetSwitch(MoveSpace space)
{
    public bool Propose(StepSurface surface, RandomStream random, ref Move move)
    {
        var index = random.Index(surface.Count);
        ref readonly var point = ref surface.Points[index];
        var axis = random.Index(space.Axes);
        var low = space.Lower[axis];
        var width = (float)Math.Sqrt(space.Scale(random)) * space.Sides[axis];
        var others = point.Subset & ~(1 << axis);

        move.Removed = index;
        move.Adds = true;
        if (others == point.Subset)
        {
            var coordinate = low + (width * (float)random.Uniform());
            move.Added = new SupportPoint(point.At.WithElement(axis, coordinate), point.Height);
            move.Ratio = width;
            return true;
        }

        move.Added = new SupportPoint(point.At.WithElement(axis, SupportPoint.Absent), point.Height);
        move.Ratio = 1.0 / width;
        return others != 0 && point.At[axis] < low + width;
    }
}
