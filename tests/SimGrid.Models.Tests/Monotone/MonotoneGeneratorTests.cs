using System.Globalization;
using MathNet.Numerics.Distributions;
using SimGrid.Core;
using SimGrid.Models.Monotone;
using SimGrid.Models.Monotone.Generators;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.Tests.Monotone;

public sealed class MonotoneGeneratorTests
{
    [Theory]
    [InlineData(PairShape.SmoothSame, "smooth-same")]
    [InlineData(PairShape.StepsSame, "steps-same")]
    [InlineData(PairShape.SmoothSimilar, "smooth-similar")]
    [InlineData(PairShape.JumpSimilar, "jump-similar")]
    [InlineData(PairShape.Different, "different")]
    internal void The_pair_surfaces_leave_only_noise_in_the_reference_data(PairShape shape, string file)
    {
        var residuals = File.ReadLines(ReferenceData.Require($"data/monotone/{file}.csv")).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))
            .ToLookup(row => row[0], row => row[1] - MonotonePairGenerator.Surface(shape, (int)row[0] - 1, row[2], row[3]));
        Assert.All(residuals, region => Distribution.AssertFollows(region, residual => Normal.CDF(0, 0.05, residual)));
    }

    [Fact]
    public void Pairs_scatter_about_their_truth_with_each_regions_noise()
    {
        var sample = new MonotonePairGenerator().Generate(new() { Shape = PairShape.Different, Sigma2 = 0.5 }, Fits.Stream(1));
        var rows = sample.Data.Rows;
        var residuals = Enumerable.Range(0, rows.Count)
            .ToLookup(row => rows.Region[row], row => rows.Response[row] - TruthAt(sample, row));
        Assert.Equal([1000, 100], residuals.Select(region => region.Count()));
        Distribution.AssertFollows(residuals[0], residual => Normal.CDF(0, 0.05, residual));
        Distribution.AssertFollows(residuals[1], residual => Normal.CDF(0, 0.5, residual));
        Assert.All(
            Enum.GetValues<PairShape>(),
            shape => AssertMonotone(new MonotonePairGenerator().Generate(new() { Shape = shape }, Fits.Stream(1)), 0, 2));
    }

    [Theory]
    [InlineData(ThresholdSampling.MostlyAbove, 150, 150)]
    [InlineData(ThresholdSampling.Uniform, 30, 70)]
    [InlineData(ThresholdSampling.MostlyBelow, 25, 25)]
    internal void The_threshold_design_places_its_share_beyond_the_threshold(ThresholdSampling sampling, int least, int most)
    {
        var sample = new MonotoneThresholdGenerator().Generate(new() { Sampling = sampling }, Fits.Stream(1));
        var rows = sample.Data.Rows;
        var regions = Enumerable.Range(0, rows.Count).ToLookup(row => rows.Region[row], row => CovariateSpaces.Point(rows, row));
        Assert.Equal([200, 200], regions.Select(points => points.Count()));
        Assert.All(regions, points => Assert.InRange(points.Count(point => point.Min() > 0.5), least, most));
        AssertMonotone(sample, 0, 2);
    }

    [Theory]
    [InlineData(RegionNetwork.Chain, new[] { 300, 300, 300, 300, 300 }, new[] { 1, 2, 2, 2, 1 }, new int[0])]
    [InlineData(RegionNetwork.Hub, new[] { 100, 500, 200, 300, 200 }, new[] { 1, 4, 2, 3, 2 }, new[] { 30, 20, 30, 20, 30 })]
    internal void Networks_have_their_sizes_borders_and_spaces(
        RegionNetwork network, int[] sizes, int[] degrees, int[] percentOutside)
    {
        var sample = new MonotoneNetworkGenerator().Generate(new() { Network = network }, Fits.Stream(1));
        Assert.Equal(sizes, sample.Data.Rows.Region.CountBy(region => region).Select(count => count.Value));
        Assert.Equal(degrees, Enumerable.Range(0, 5).Select(sample.Data.Graph!.Degree));
        var outside = sample.Truth.Where(truth => truth.Name.StartsWith("extrapolation/", StringComparison.Ordinal));
        Assert.Equal(percentOutside, outside.Select(truth => truth.Values.Length / 100));
        AssertMonotone(sample, 0, 3);
        AssertBinomial(sample);
    }

    [Fact]
    public void Claims_lag_the_rain_and_hold_out_two_years()
    {
        var sample = new MonotoneClaimsGenerator().Generate(new(), Fits.Stream(1));
        var rows = sample.Data.Rows;
        var holdout = sample.Data.Holdout!;
        Assert.Equal((11 * 2922, 11 * 730), (rows.Count, holdout.Count));
        Assert.Equal("1462", holdout.Labels[0]);
        Assert.Equal(holdout.Labels, sample.Truth.Single(truth => truth.Name == Target.Prediction).Elements);
        Assert.Equal(rows.Covariates[0].Values.Take(1000), rows.Covariates[1].Values.Skip(1).Take(1000));
        Assert.Single(ConnectedParts.Of(sample.Data.Graph!));
        AssertMonotone(sample, -9.2, -3);
        AssertBinomial(sample);
    }

    [Fact]
    public void Impossible_settings_are_refused()
    {
        Assert.Single(new MonotoneNetworkGenerator().Check(new MonotoneNetworkParameters { Sizes = [10] }));
        Assert.Single(new MonotoneClaimsGenerator().Check(new MonotoneClaimsParameters { Years = 5 }));
        Assert.Single(new MonotoneClaimsGenerator().Check(new MonotoneClaimsParameters { Years = 1, HoldoutYears = [1997] }));
    }

    private static double[] Surface(Sample sample, int region) =>
        sample.Truth.Single(truth => truth.Name == $"surface/{region + 1}").Values;

    // The truth in the cell that holds a row, which must lie in its region's space.
    private static double TruthAt(Sample sample, int row)
    {
        var rows = sample.Data.Rows;
        var region = sample.Data.Rows.Region[row];
        var space = sample.Data.CovariateSpaces[region];
        int Cell(int axis)
        {
            var share = (rows.Covariates[axis].Values[row] - space.Lower[axis]) / (space.Upper[axis] - space.Lower[axis]);
            Assert.InRange(share, 0, 1);
            return Math.Min(99, (int)(100 * share));
        }

        return Surface(sample, region)[Cell(0) + (100 * Cell(1))];
    }

    private static void AssertMonotone(Sample sample, double least, double most)
    {
        foreach (var surface in sample.Data.Regions.Select((_, region) => Surface(sample, region)))
        {
            Assert.InRange(surface[0], least, most);
            Assert.InRange(surface[^1], surface[0] + 1, most);
            Assert.DoesNotContain(
                Enumerable.Range(0, 10_000),
                cell => (cell % 100 > 0 && surface[cell] < surface[cell - 1])
                    || (cell >= 100 && surface[cell] < surface[cell - 100]));
        }
    }

    private static void AssertBinomial(Sample sample)
    {
        var rows = sample.Data.Rows;
        foreach (var region in Enumerable.Range(0, rows.Count).GroupBy(row => rows.Region[row]))
        {
            var cells = region.Select(row => (Trials: rows.Trials[row], P: ResponseFamily.Binomial.Mean(TruthAt(sample, row))))
                .ToList();
            var sd = Math.Sqrt(cells.Sum(cell => cell.Trials * cell.P * (1 - cell.P)));
            Assert.Equal(cells.Sum(cell => cell.Trials * cell.P), region.Sum(row => rows.Response[row]), 4 * sd);
        }
    }
}
