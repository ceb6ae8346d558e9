using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone.Moves;

/// <summary>A symmetric step in one coordinate of a point. Unlike the paper's shift, it may pass other points.</summary>
internal sealed class PlaceWalk(MoveSpace space)
{
    public bool Propose(StepSurface surface, RandomStream random, ref Move move)
    {
        var index = random.Index(surface.Count);
        ref readonly var point = ref surface.Points[index];
        var subset = point.Subset;
        var lane = MoveSpace.Lane(MoveSpace.AxisOf(subset, random));
        var step = MoveSpace.Signed(random) * space.Scale(random) * space.Sides;
        var at = point.At + (step & lane);

        move.Removed = index;
        move.Adds = true;
        move.Added = new SupportPoint(at, point.Height);
        move.Ratio = 1;
        return space.Holds(at, subset);
    }
}
