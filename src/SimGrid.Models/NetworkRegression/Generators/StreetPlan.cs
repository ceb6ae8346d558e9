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
    private const double Unbuilt = 0.22, Diagonal = 0.08;

    // Below a quarter of a block, every cell stays convex, so no two streets cross.
    private const double Jitter = 0.24;

    private readonly RandomStream _random;
    private readonly SmoothField _resistance;
    private readonly Dictionary<(int X, int Y), (int Number, Site Site)> _junctions = [];
    private readonly HashSet<((int, int), (int, int))> _offered = [];
    private readonly HashSet<(int, int)> _cut = [];
    private readonly PriorityQueue<((int X, int Y) From, (int X, int Y) To), double> _frontier = new();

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
        plan.Junction((0, 0));
        return [.. Enumerable.Range(0, segments).Select(_ => plan.Build())];
    }

    private Street Build()
    {
        var (from, to) = _frontier.Dequeue();
        var start = Junction(from);
        var end = Junction(to);
        var middle = new Site((start.Site.X + end.Site.X) / 2, (start.Site.Y + end.Site.Y) / 2);

        // Streets wind, so they are longer than the straight line.
        return new Street(
            start.Number, end.Number, start.Site.DistanceTo(end.Site) * (1 + (0.2 * _random.Exponential())), middle);
    }

    private (int Number, Site Site) Junction((int X, int Y) point)
    {
        if (_junctions.TryGetValue(point, out var known))
        {
            return known;
        }

        var site = new Site(
            point.X + (Jitter * ((2 * _random.Uniform()) - 1)), point.Y + (Jitter * ((2 * _random.Uniform()) - 1)));
        var urgency = site.DistanceTo(default) * Math.Exp(0.25 * _resistance.At(site));
        foreach (var (dx, dy) in new[] { (1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1) })
        {
            var other = (X: point.X + dx, Y: point.Y + dy);
            var isOffered = dx * dy == 0
                ? _offered.Add(dx + dy > 0 ? (point, other) : (other, point))
                : _random.Uniform() < Diagonal / 2 && _cut.Add((Math.Min(point.X, other.X), point.Y));
            if (isOffered)
            {
                // An unbuilt edge waits behind all others, so it is used only if the town would otherwise be walled in.
                _frontier.Enqueue((point, other), urgency + (_random.Uniform() < Unbuilt ? 1e9 : _random.Uniform()));
            }
        }

        return _junctions[point] = (_junctions.Count, site);
    }
}
