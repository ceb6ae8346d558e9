using SimGrid.Core;

namespace SimGrid.Models.Monotone;

/// <summary>
/// Where each region's covariates live, and the grid on which surfaces are reported. Generators and models both take
/// their grids from here, so that truths and estimates line up.
/// </summary>
internal sealed class CovariateSpaces
{
    /// <summary>The one region of data that name none.</summary>
    public const string OnlyRegion = "all";

    /// <param name="spaces">X(k), for each region.</param>
    public CovariateSpaces(IReadOnlyList<string> regions, IReadOnlyList<Box> spaces)
    {
        Regions = regions;
        Spaces = spaces;
        Whole = Enclosing([.. spaces.SelectMany(box => new[] { box.Lower.ToArray(), [.. box.Upper] })]);
    }

    public IReadOnlyList<string> Regions { get; }

    public IReadOnlyList<Box> Spaces { get; }

    /// <summary>The smallest box that holds every region's space.</summary>
    public Box Whole { get; }

    /// <summary>
    /// Cells along each covariate: 100 for one or two covariates, and then as many as keep to about 10,000 in all.
    /// </summary>
    public int Side => Whole.Lower.Length switch
    {
        <= 2 => 100,
        3 => 20,
        4 => 10,
        _ => 6,
    };

    /// <summary>
    /// The spaces that the data declare, or else the range of each region's covariates. Held-out rows count, so that every
    /// fold of a cross-validation has the same spaces. A region with no rows gets the range of all.
    /// </summary>
    public static CovariateSpaces Of(DataSet data)
    {
        IReadOnlyList<string> regions = data.Regions.Count > 0 ? data.Regions : [OnlyRegion];
        if (data.CovariateSpaces.Count > 0)
        {
            return new CovariateSpaces(regions, data.CovariateSpaces);
        }

        Observations[] parts = data.Holdout is null ? [data.Rows] : [data.Rows, data.Holdout];
        var located =
            from rows in parts
            from row in Enumerable.Range(0, rows.Count)
            select (Region: RegionOf(rows, row), Point: Point(rows, row));
        var points = located.ToLookup(each => each.Region, each => each.Point);
        var all = Enclosing([.. points.SelectMany(region => region)]);
        var spaces = regions.Select((_, region) => points.Contains(region) ? Enclosing([.. points[region]]) : all);
        return new CovariateSpaces(regions, [.. spaces]);
    }

    public static int RegionOf(Observations rows, int row) => rows.Region.IsEmpty ? 0 : rows.Region[row];

    public static double[] Point(Observations rows, int row) => [.. rows.Covariates.Select(covariate => covariate.Values[row])];

    /// <summary>The target on the cell centres of a region's own space.</summary>
    public Box? Plane(int region) => Whole.Lower.Length == 2 ? Spaces[region] : null;

    public string SurfaceName(int region) => $"surface/{Regions[region]}";

    /// <summary>The target on those cell centres of <see cref="Whole"/> that lie outside a region's space.</summary>
    public string ExtrapolationName(int region) => $"extrapolation/{Regions[region]}";

    /// <summary>The elements of a surface, numbered from 1 with the first covariate running fastest.</summary>
    public double[][] Surface(int region) => Centres(Spaces[region]);

    /// <summary>The elements of an extrapolation, which keep their numbers in the grid of <see cref="Whole"/>.</summary>
    public (string[] Elements, double[][] Points) Extrapolation(int region)
    {
        var space = Spaces[region];
        var outside = Centres(Whole).Index().Where(cell => IsOutside(space, cell.Item)).ToList();
        return ([.. outside.Select(cell => $"{cell.Index + 1}")], [.. outside.Select(cell => cell.Item)]);
    }

    private static bool IsOutside(Box box, double[] point) =>
        point.Where((x, axis) => x < box.Lower[axis] || x > box.Upper[axis]).Any();

    private static Box Enclosing(double[][] points) => new(
        [.. points[0].Select((_, axis) => points.Min(point => point[axis]))],
        [.. points[0].Select((_, axis) => points.Max(point => point[axis]))]);

    private double[][] Centres(Box box)
    {
        var centres = new double[(int)Math.Pow(Side, box.Lower.Length)][];
        for (var cell = 0; cell < centres.Length; cell++)
        {
            centres[cell] = new double[box.Lower.Length];
            var rest = cell;
            for (var axis = 0; axis < box.Lower.Length; axis++)
            {
                var width = box.Upper[axis] - box.Lower[axis];
                centres[cell][axis] = box.Lower[axis] + (width * ((rest % Side) + 0.5) / Side);
                rest /= Side;
            }
        }

        return centres;
    }
}
