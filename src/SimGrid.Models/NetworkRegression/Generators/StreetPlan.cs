using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression.Generators;

internal readonly record struct Site(double X, double Y)
{
    public double DistanceTo(Site other) => double.Hypot(X - other.X, Y - other.Y);
}

/// <summary>A street between two junctions, in blocks from the centre of town.</summary>
internal readonly record struct Street(int Start, int End, double Length, Site Middle);

/// <summary>
/// Grows a connected, planar and irregular plan. Junctions lie on a jittered lattice, some of whose edges are never built
/// and some of whose cells get one diagonal, and the town spreads from its centre to a ragged outline.
/// </summary>
internal sealed class StreetPlan
{
    private const double Unbuilt = 0.22;
    private const double Diagonal = 0.08;

    // Below a quarter of a block, every cell stays convex, so no two streets cross.
    private const double Jitter = 0.24;

    private static readonly (int X, int Y)[] Directions = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1)];

    private readonly RandomStream _random;
    private readonly SmoothField _resistance;
    private readonly Dictionary<LatticePoint, Junction> _junctions = [];
    private readonly HashSet<(LatticePoint, LatticePoint)> _offered = [];
    private readonly HashSet<LatticePoint> _cutCells = [];
    private readonly PriorityQueue<(LatticePoint From, LatticePoint To), double> _frontier = new();

    private StreetPlan(int segments, RandomStream random)
    {
        _random = random;
        _resistance = new SmoothField(Radius(segments) / 2, random);
    }

    /// <summary>About how far a plan of this size reaches.</summary>
    public static double Radius(int segments) => Math.Sqrt(segments / 5.0);

    public static Street[] Grow(int segments, RandomStream random)
    {
        var plan = new StreetPlan(segments, random);
        plan.JunctionAt(new LatticePoint(0, 0));
        return [.. Enumerable.Range(0, segments).Select(_ => plan.Build())];
    }

    private Street Build()
    {
        var (from, to) = _frontier.Dequeue();
        var start = JunctionAt(from);
        var end = JunctionAt(to);
        var middle = new Site((start.Site.X + end.Site.X) / 2, (start.Site.Y + end.Site.Y) / 2);

        // Streets wind, so they are longer than the straight line.
        var length = start.Site.DistanceTo(end.Site) * (1 + (0.2 * _random.Exponential()));
        return new Street(start.Number, end.Number, length, middle);
    }

    private Junction JunctionAt(LatticePoint point)
    {
        if (_junctions.TryGetValue(point, out var known))
        {
            return known;
        }

        var site = new Site(Jittered(point.X), Jittered(point.Y));
        OfferStreets(point, site);
        var junction = new Junction(_junctions.Count, site);
        _junctions[point] = junction;
        return junction;
    }

    private double Jittered(int coordinate) => coordinate + (Jitter * ((2 * _random.Uniform()) - 1));

    private void OfferStreets(LatticePoint point, Site site)
    {
        var urgency = site.DistanceTo(default) * Math.Exp(0.25 * _resistance.At(site));
        foreach (var (dx, dy) in Directions)
        {
            var other = new LatticePoint(point.X + dx, point.Y + dy);
            var isOffered = dx * dy == 0 ? ClaimSide(point, other) : ClaimDiagonal(point, other);
            if (isOffered)
            {
                // An unbuilt edge waits behind all others, so it is used only if the town would otherwise be walled in.
                var delay = _random.Uniform() < Unbuilt ? 1e9 : _random.Uniform();
                _frontier.Enqueue((point, other), urgency + delay);
            }
        }
    }

    // An edge of the lattice is offered once, by the first of its ends to be reached.
    private bool ClaimSide(LatticePoint point, LatticePoint other)
    {
        var isForward = other.X > point.X || other.Y > point.Y;
        return _offered.Add(isForward ? (point, other) : (other, point));
    }

    // A cell gets at most one diagonal.
    private bool ClaimDiagonal(LatticePoint point, LatticePoint other)
    {
        var cell = new LatticePoint(Math.Min(point.X, other.X), point.Y);
        return _random.Uniform() < Diagonal / 2 && _cutCells.Add(cell);
    }

    private readonly record struct LatticePoint(int X, int Y);

    private readonly record struct Junction(int Number, Site Site);
}
