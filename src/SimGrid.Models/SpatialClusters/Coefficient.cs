using static System.FormattableString;

namespace SimGrid.Models.SpatialClusters;

/// <summary>The intercepts or the slopes: what the data say of each region's, and their prior.</summary>
internal sealed record Coefficient
{
    // The least prior variance, as a share of the variance of a typical region's least-squares estimate.
    private const double FloorShare = 1e-4;

    private readonly List<string> _warnings = [];

    // Balocchi et al. (2019), appendix A: K + 1 steps of two within-cluster SDs span the estimates, and two SDs of a
    // singleton's prior reach the largest of them. A centred prior reaches as far as if the smallest were zero.
    private Coefficient(
        string name,
        (double Estimate, double Information)[] regions,
        (PartitionPrior Partition, double? Within, double? Between) given,
        SpatialClustersParameters parameters,
        NoisePrior noise)
    {
        Name = name;
        Prior = given.Partition;
        Information = Array.ConvertAll(regions, region => region.Information);

        // A region with few rows has a wild estimate, which would stretch the scaled priors.
        var isScaled = parameters.Priors == Priors.Scaled;
        var enough = isScaled ? 0.5 / TypicalVariance : 0;
        double[] known = [.. regions.Where(region => region.Information > enough).Select(region => region.Estimate)];
        var isCentred = isScaled && given.Between is null;
        Centre = isCentred ? known.Average() : 0;
        Estimates = Array.ConvertAll(regions, region => region.Estimate - Centre);

        var floor = FloorShare / Information.Where(information => information > 0).Average();
        var clusters = parameters.ExpectedClusters ?? DefaultClusters(Estimates.Length);
        var step = (known.Max() - known.Min()) / (clusters + 1.0);
        var largest = isCentred ? known.Max() - known.Min() : known.Max(Math.Abs);
        var independence = 1 - parameters.Rho;
        IsWithinGiven = given.Within is not null;
        Within = given.Within ?? AtLeast(floor * independence, "within", step * step * independence / (4 * noise.Guess));
        Between = given.Between ?? AtLeast(floor, "between", (largest * largest / (4 * noise.Guess)) - (Within / independence));
    }

    public string Name { get; }

    /// <summary>The prior mean of a cluster's mean.</summary>
    public double Centre { get; }

    /// <summary>The least-squares estimates less <see cref="Centre"/>; without meaning where there is no information.</summary>
    public double[] Estimates { get; }

    /// <summary>σ² over the variance of each estimate.</summary>
    public double[] Information { get; }

    public PartitionPrior Prior { get; }

    /// <summary>The CAR variance within a cluster, over σ²: a1 or b1.</summary>
    public double Within { get; init; }

    /// <summary>Whether the user set <see cref="Within"/>.</summary>
    public bool IsWithinGiven { get; }

    /// <summary>The variance of a typical region's least-squares estimate, over σ².</summary>
    public double TypicalVariance => 1 / Information.Where(information => information > 0).Average();

    /// <summary>The variance of a cluster's mean, over σ²: a2 or b2.</summary>
    public double Between { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>The intercepts, then the slopes if there is a trend.</summary>
    public static Coefficient[] Of(Panel panel, SpatialClustersParameters parameters, NoisePrior noise)
    {
        var intercepts = new Coefficient(
            ClusterTargets.Intercept,
            panel.IsCoupled ? CarriedToMeanTime(panel.Lines, noise) : [.. panel.Lines.Select(line => (line.Mean, line.Count))],
            (parameters.InterceptPrior, parameters.InterceptWithin, parameters.InterceptBetween),
            parameters,
            noise);
        if (!panel.Trend)
        {
            return [intercepts];
        }

        var slopes = new Coefficient(
            ClusterTargets.Slope,
            [.. panel.Lines.Select(line => (line.Slope, line.TimeSquares))],
            (parameters.SlopePrior, parameters.SlopeWithin, parameters.SlopeBetween),
            parameters,
            noise);
        return [intercepts, slopes];
    }

    /// <summary>floor(log N), and at least 1.</summary>
    public static int DefaultClusters(int regions) => Math.Max(1, (int)Math.Log(regions));

    // Each region's mean is carried to the panel's mean time along its slope, and takes on that slope's error. The slope is
    // shrunk toward all regions' slope, so a region with a single time has one too.
    private static (double, double)[] CarriedToMeanTime(RegionLine[] lines, NoisePrior noise)
    {
        var total = lines.Sum(line => line.TimeSquares);
        var pooled = lines.Sum(line => line.TimeSquares * line.Slope) / total;
        var spread = lines.Sum(line => line.TimeSquares * (line.Slope - pooled) * (line.Slope - pooled)) / total / noise.Guess;
        return Array.ConvertAll(lines, line =>
        {
            var variance = spread / (1 + (line.TimeSquares * spread));
            var slope = pooled + (line.TimeSquares * variance * (line.Slope - pooled));
            var information = line.Count / (1 + (line.Count * line.MeanTime * line.MeanTime * variance));
            return (line.Mean - (line.MeanTime * slope), information);
        });
    }

    private double AtLeast(double floor, string kind, double variance)
    {
        if (variance < floor)
        {
            _warnings.Add(Invariant($"the data give {Name}_{kind} = {variance:G3}, which was raised to {floor:G3}"));
        }

        return Math.Max(variance, floor);
    }
}
