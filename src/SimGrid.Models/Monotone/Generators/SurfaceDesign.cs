using SimGrid.Core;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone.Generators;

/// <summary>What no replication changes: the regions, their covariate spaces and their true surfaces on two covariates.</summary>
internal sealed class SurfaceDesign
{
    public const DataRoles Roles = DataRoles.Covariates | DataRoles.Region | DataRoles.Graph;

    private readonly CovariateSpaces _spaces;
    private readonly Graph _graph;
    private readonly Func<int, double, double, double> _surface;
    private readonly Lazy<Target[]> _truth;

    /// <param name="borders">Pairs of neighbours, by their ids, which count from 1.</param>
    /// <param name="surface">The linear predictor of a region, counted from 0, at its two covariates.</param>
    public SurfaceDesign(Box[] spaces, (int First, int Second)[] borders, Func<int, double, double, double> surface)
    {
        _spaces = new CovariateSpaces(new NumberedLabels(spaces.Length), spaces);
        _surface = surface;
        _graph = new Graph(spaces.Length, [.. borders.Select(border => new Edge(border.First - 1, border.Second - 1))]);
        _truth = new(() => [.. Enumerable.Range(0, spaces.Length).SelectMany(TruthOf)]);
    }

    public static Box UnitSquare { get; } = new([0, 0], [1, 1]);

    public static TargetDescription SurfaceTarget { get; } =
        new("surface/<region>", "The true linear predictor at the centres of 100 x 100 cells of the region's covariate space.");

    /// <summary>1 beyond a threshold in both covariates, else 0.</summary>
    public static double Beyond(double a, double b, double threshold) => a > threshold && b > threshold ? 1 : 0;

    /// <summary>Points drawn uniformly from a region's space.</summary>
    public IEnumerable<DesignPoint> Uniform(int region, int count, RandomStream random)
    {
        var space = _spaces.Spaces[region];
        double Draw(int axis) => space.Lower[axis] + ((space.Upper[axis] - space.Lower[axis]) * random.Uniform());
        return Enumerable.Range(0, count).Select(_ => new DesignPoint(region, Draw(0), Draw(1)));
    }

    /// <param name="sigmas">The standard deviation of each region's noise.</param>
    public Sample Gaussian(DesignPoint[] points, double[] sigmas, RandomStream random) =>
        Assemble(points, point => Predictor(point) + (sigmas[point.Region] * random.Normal()), trials: []);

    public Sample Binomial(DesignPoint[] points, RandomStream random) => Assemble(
        points,
        point => ResponseFamily.Binomial.Draw(Predictor(point), point.Trials, sd: 0, random),
        [.. points.Select(point => point.Trials)]);

    private double Predictor(DesignPoint point) => _surface(point.Region, point.A, point.B);

    private Sample Assemble(DesignPoint[] points, Func<DesignPoint, double> respond, double[] trials)
    {
        var rows = new Observations
        {
            Labels = new NumberedLabels(points.Length),
            Region = [.. points.Select(point => point.Region)],
            Covariates = [new("x1", [.. points.Select(point => point.A)]), new("x2", [.. points.Select(point => point.B)])],
            Trials = [.. trials],
            Response = [.. points.Select(respond)],
        };
        return new Sample(
            new DataSet { Rows = rows, Regions = _spaces.Regions, Graph = _graph, CovariateSpaces = _spaces.Spaces },
            _truth.Value);
    }

    private IEnumerable<Target> TruthOf(int region)
    {
        double[] At(double[][] points) => Array.ConvertAll(points, point => _surface(region, point[0], point[1]));

        var surface = At(_spaces.Surface(region));
        yield return Target.Vector(_spaces.SurfaceName(region), new NumberedLabels(surface.Length), surface);

        var (elements, outside) = _spaces.Extrapolation(region);
        if (elements.Length > 0)
        {
            yield return Target.Vector(_spaces.ExtrapolationName(region), elements, At(outside));
        }
    }
}

/// <summary>A row before its response is drawn.</summary>
internal readonly record struct DesignPoint(int Region, double A, double B, double Trials = 1);
