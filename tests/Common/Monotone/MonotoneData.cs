using SimGrid.Core;
using SimGrid.Models;

namespace SimGrid.Tests;

/// <summary>Small data sets with regions "1", "2", ..., covariates x1, x2, ..., and no graph.</summary>
internal static class MonotoneData
{
    public static DataSet Of(int regions, int axes, IEnumerable<(int Region, double[] X, double Y)> source, double size = 1)
    {
        var rows = source.ToList();
        return new DataSet
        {
            Regions = new NumberedLabels(regions),
            Rows = new Observations
            {
                Labels = new NumberedLabels(rows.Count),
                Region = [.. rows.Select(row => row.Region)],
                Response = [.. rows.Select(row => row.Y)],
                Trials = [.. rows.Select(_ => size)],
                Exposure = [.. rows.Select(_ => size)],
                Covariates =
                    [.. Enumerable.Range(0, axes)
                        .Select(axis => new Covariate($"x{axis + 1}", [.. rows.Select(row => row.X[axis])]))],
            },
        };
    }

    /// <summary>Rows with covariates that are uniform on the unit cube.</summary>
    public static DataSet Simulate(
        int[] counts,
        int axes,
        Func<int, double[], double> surface,
        ResponseFamily family = ResponseFamily.Gaussian,
        double size = 1,
        double sd = 0.1)
    {
        var random = Fits.Stream(5);
        var rows =
            from region in Enumerable.Range(0, counts.Length)
            from row in Enumerable.Range(0, counts[region])
            let x = Enumerable.Range(0, axes).Select(_ => random.Uniform()).ToArray()
            select (region, x, family.Draw(surface(region, x), size, sd, random));
        return Of(counts.Length, axes, rows, size);
    }
}
