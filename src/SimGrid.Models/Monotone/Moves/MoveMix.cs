using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone.Moves;

/// <summary>Chooses each of one region's proposals among the sampler's moves.</summary>
internal sealed class MoveMix(MonotoneParameters parameters, PointMoves paper, MoveSpace space)
{
    // Proposals in a hundred. A death or a merge has few options to try, and a birth or a split a whole continuum.
    private const int Papers = 4;
    private const int Places = 38;
    private const int Levels = 10;
    private const int Switches = 3;
    private const int Births = 15;
    private const int Deaths = 3;
    private const int Splits = 22;
    private const int Merges = 5;

    private static readonly Kind[] Kinds =
    [
        .. Enumerable.Repeat(Kind.Paper, Papers),
        .. Enumerable.Repeat(Kind.Place, Places),
        .. Enumerable.Repeat(Kind.Level, Levels),
        .. Enumerable.Repeat(Kind.Switch, Switches),
        .. Enumerable.Repeat(Kind.Birth, Births),
        .. Enumerable.Repeat(Kind.Death, Deaths),
        .. Enumerable.Repeat(Kind.Split, Splits),
        .. Enumerable.Repeat(Kind.Merge, Merges),
    ];

    private readonly PlaceWalk _place = new(space);
    private readonly LevelWalk _level = new(space, parameters.P);
    private readonly SubsetSwitch _switch = new(space);
    private readonly BirthDeath _singles = new(space, parameters, (double)Deaths / Births);
    private readonly SplitMerge _pairs = new(space, parameters, (double)Merges / Splits);

    private enum Kind
    {
        Paper,
        Place,
        Level,
        Switch,
        Birth,
        Death,
        Split,
        Merge,
    }

    /// <summary>Fills in an empty move, which may yet break monotonicity.</summary>
    /// <returns>False for a proposal that is rejected at once.</returns>
    public bool Propose(StepSurface surface, RandomStream random, ref Move move)
    {
        var kind = parameters.Sampler == MonotoneAlgorithm.Paper ? Kind.Paper : Kinds[random.Index(Kinds.Length)];
        return kind switch
        {
            Kind.Paper => paper.Propose(surface, random, ref move),
            Kind.Birth => _singles.Birth(surface, random, ref move),
            _ when surface.Count == 0 => false,
            Kind.Place => _place.Propose(surface, random, ref move),
            Kind.Level => _level.Propose(surface, random, ref move),
            Kind.Switch => _switch.Propose(surface, random, ref move),
            Kind.Death => _singles.Death(surface, random, ref move),
            Kind.Split => _pairs.Split(surface, random, ref move),
            _ => _pairs.Merge(surface, random, ref move),
        };
    }
}
