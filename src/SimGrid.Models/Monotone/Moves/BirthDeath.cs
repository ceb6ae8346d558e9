using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone.Moves;

/// <summary>
/// The paper's birth and death, but for the choice of a process: a birth favours those that already have points, and a death
/// takes any point.
/// </summary>
/// <param name="deathsPerBirth">P(death) / P(birth).</param>
internal sealed class BirthDeath(MoveSpace space, MonotoneParameters parameters, double deathsPerBirth)
{
    private readonly double _intensity = (1 - (1 / parameters.Eta)) * deathsPerBirth;
    private readonly int _subsets = (1 << space.Axes) - 1;

    public bool Birth(StepSurface surface, RandomStream random, ref Move move)
    {
        var pick = random.Index(surface.Count + _subsets);
        var subset = pick < surface.Count ? surface.Points[pick].Subset : pick - surface.Count + 1;
        var at = PointMoves.Place(space.Support, subset, random);
        var floor = surface.LevelAt(at);
        var ceiling = surface.Ceiling(at, Move.None, space.Top);
        var level = floor + ((ceiling - floor) * (float)random.Uniform());

        move.Removed = Move.None;
        move.Adds = true;
        move.Added = new SupportPoint(at, Height.Of(level, parameters.P));
        move.Ratio = BirthRatio(subset, surface.Count, surface.CountIn(subset), (double)ceiling - floor);
        return surface.Count < parameters.MaxPoints && level > floor && level < ceiling;
    }

    public bool Death(StepSurface surface, RandomStream random, ref Move move)
    {
        var index = random.Index(surface.Count);
        ref readonly var point = ref surface.Points[index];
        var room = (double)surface.Ceiling(point.At, index, space.Top) - surface.LevelAt(point.At, index);

        move.Removed = index;
        move.Adds = false;
        move.Ratio = 1 / BirthRatio(point.Subset, surface.Count - 1, surface.CountIn(point.Subset) - 1, room);
        return true;
    }

    // The counts are those before the birth, and the room is the range of levels that keep the surface monotone.
    private double BirthRatio(int subset, int count, int countInSubset, double room)
    {
        var subsetChance = (countInSubset + 1.0) / (count + _subsets);
        return _intensity * space.Volume(subset) * room / (subsetChance * (count + 1));
    }
}
