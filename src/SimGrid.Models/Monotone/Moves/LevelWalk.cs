using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone.Moves;

/// <summary>A symmetric step in the level of a point.</summary>
internal sealed class LevelWalk(MoveSpace space, double p)
{
    // The data pin a level down more closely than a place.
    private const float Reach = 0.5f;

    public bool Propose(StepSurface surface, RandomStream random, ref Move move)
    {
        var index = random.Index(surface.Count);
        ref readonly var point = ref surface.Points[index];
        var level = point.Level + (MoveSpace.Signed(random) * space.Scale(random) * Reach * space.Top);
        if (!space.Holds(level))
        {
            return false;
        }

        move.Removed = index;
        move.Adds = true;
        move.Added = new SupportPoint(point.At, Height.Of(level, p));
        move.Ratio = 1;
        return true;
    }
}
