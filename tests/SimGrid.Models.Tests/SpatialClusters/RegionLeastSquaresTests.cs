using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using SimGrid.Models.SpatialClusters;

namespace SimGrid.Models.Tests.SpatialClusters;

public sealed class RegionLeastSquaresTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_unbalanced_panel_is_fitted_as_by_one_dense_regression(bool trend)
    {
        const int regions = 6;
        var data = SmallMaps.RandomPanel(regions, Fits.Stream(1)).Edit(rows => rows.Where((_, row) => row % 7 != 0));
        var rows = data.Rows;
        var columns = trend ? 2 * regions : regions;
        var x = Matrix<double>.Build.DenseOfRowVectors(rows.Region.Zip(rows.Time, Design));
        var y = Vector<double>.Build.DenseOfEnumerable(rows.Response);
        var inverse = x.TransposeThisAndMultiply(x).Inverse();
        var estimate = inverse * x.TransposeThisAndMultiply(y);
        var variance = Math.Pow((y - (x * estimate)).L2Norm(), 2) / (rows.Count - columns);

        var fit = data.Fit(new() { Search = PartitionSearch.Mle, Trend = trend });

        for (var region = 0; region < regions; region++)
        {
            var level = Design(region, rows.Time.Average());
            AssertContrast("intercept", region, level, noise: 0);
            AssertContrast("prediction", region, Design(region, 2012), noise: 1);
            if (trend)
            {
                AssertContrast("slope", region, Design(region, rows.Time.Average() + 1) - level, noise: 0);
            }
        }

        Vector<double> Design(int region, double time) =>
            Vector<double>.Build.Dense(columns, j => j == region ? 1 : j == regions + region ? time - 2000 : 0);

        void AssertContrast(string name, int region, Vector<double> contrast, double noise)
        {
            var target = fit.Named(name);
            var se = Math.Sqrt(variance * (noise + (contrast * inverse * contrast)));
            Assert.Equal(contrast * estimate, target.Values[region], 1e-9);
            Assert.Equal(se, target.Se![region], 1e-9);
            Assert.Equal(0.025, StudentT.CDF(contrast * estimate, se, rows.Count - columns, target.Lower![region]), 1e-9);
            Assert.Equal(0.975, StudentT.CDF(contrast * estimate, se, rows.Count - columns, target.Upper![region]), 1e-9);
        }
    }

    [Fact]
    public void One_period_gives_estimates_without_intervals()
    {
        var fit = SmallMaps.Data(new(2, []), [(0, 1, 3), (1, 1, 5)]).Fit(new() { Search = PartitionSearch.Mle, Trend = false });

        Assert.Equal([3, 5], fit.Named("intercept").Values);
        Assert.Null(fit.Named("intercept").Lower);
        Assert.Equal(["no region has more rows than coefficients, so there are no intervals"], fit.Warnings);
    }
}
