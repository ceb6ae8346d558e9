using System.Runtime.Intrinsics;
using SimGrid.Core;
using SimGrid.Models.Monotone.Moves;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.Monotone;

/// <summary>Two regions whose surfaces pull on each other.</summary>
/// <param name="Strength">ω d(k, k').</param>
/// <param name="Domain">Disjoint cells that make up A(k, k').</param>
internal sealed record Link(int First, int Second, double Strength, Cell[] Domain);

/// <summary>The data and the prior of a fit, as its chains share them.</summary>
internal sealed class MonotoneProblem
{
    private const double DefaultScale = 0.001;

    public MonotoneProblem(DataSet data, MonotoneParameters given, bool isFold = false)
    {
        Data = data;
        Unit = ResponseUnit.Of(data.Rows, given);
        var parameters = Unit.Standardise(given);
        Parameters = parameters;
        Length = MonotoneLength.Of(parameters, isFold);
        Cube = new UnitCube(data, parameters);
        Observed = Unit.Standardise(LevelRange.Observed(parameters.Family, data.Rows));
        Bounds = LevelRange.Bounds(parameters, Observed);
        var regions = Enumerable.Range(0, Cube.Own.Length).ToList();
        var sizes = parameters.Family.Sizes(data.Rows);
        var rows = Enumerable.Range(0, data.Rows.Count).ToLookup(
            row => CovariateSpaces.RegionOf(data.Rows, row),
            row => new PlacedRow(Cube.Locate(data.Rows, row), data.Rows.Response[row] / Unit.Size, sizes[row]));
        Rows = [.. regions.Select(region => new RegionRows(parameters.Family, Cube.Axes, [.. rows[region]]))];
        Moves = [.. regions.Select(MovesOf)];
        Schedule = new ProposalSchedule(parameters.Sampler, Rows);
        Held = data.Holdout is { } held
            ? [.. Enumerable.Range(0, held.Count).Select(row => (CovariateSpaces.RegionOf(held, row), Cube.Locate(held, row)))]
            : [];

        var omega = parameters.Omega ?? 0;
        var usesGraph = omega > 0 || HasBaseline;
        Graph = data.Graph ?? new Graph(regions.Count, usesGraph ? AllPairs(regions.Count) : []);
        Links =
        [
            .. Graph.Edges()
                .Select(edge => new Link(edge.From, edge.To, omega * edge.Weight, Domain(edge.From, edge.To)))
                .Where(link => link.Strength > 0 && !link.Domain[0].IsEmpty),
        ];
    }

    public DataSet Data { get; }

    public ResponseUnit Unit { get; }

    /// <summary>In <see cref="Unit"/>, as are all levels.</summary>
    public MonotoneParameters Parameters { get; }

    public MonotoneLength Length { get; }

    public double NoiseScale => Parameters.NoiseScale ?? DefaultScale;

    public double BaselineScale => Parameters.BaselineScale ?? DefaultScale;

    public UnitCube Cube { get; }

    public LevelRange Observed { get; }

    public LevelRange Bounds { get; }

    /// <summary>δmax, measured from δmin.</summary>
    public float Top => (float)Bounds.Width;

    public bool HasBaseline => Parameters.Baseline == RegionBaseline.Car;

    public int RegionCount => Rows.Length;

    public RegionRows[] Rows { get; }

    public MoveMix[] Moves { get; }

    public ProposalSchedule Schedule { get; }

    /// <summary>The held-out rows.</summary>
    public (int Region, Vector256<float> At)[] Held { get; }

    /// <summary>The data's graph, or else one that joins all regions.</summary>
    public Graph Graph { get; }

    public Link[] Links { get; }

    private static Edge[] AllPairs(int regions) =>
        [.. Enumerable.Range(0, regions).SelectMany(to => Enumerable.Range(0, to).Select(from => new Edge(from, to)))];

    private MoveMix MovesOf(int region)
    {
        var support = Cube.Support[region];
        var paper = new PointMoves(Parameters, Cube.Axes, support, Top);
        return new MoveMix(Parameters, paper, new MoveSpace(Cube.Axes, support, Top, Rows[region].Count));
    }

    private Cell[] Domain(int first, int second) => Parameters.Domain == DiscrepancyDomain.Union
        ? Cube.Own[first].Union(Cube.Own[second])
        : [Cube.Own[first].Intersect(Cube.Own[second])];
}
