using static System.FormattableString;

namespace SimGrid.Models.SpatialClusters;

/// <summary>The intercepts or the slopes: what the data say of each region's, and their prior.</summary>
internal sealed class Coefficient
{
    // The least prior variance, as a share of the variance of a typical region's least-squares estimate.
    private const double FloorShare = 1e-4;

    private readonly List<string> _warnings = [];

    private Coefficient(string name, double[] estimates, double[] information, PartitionPrior prior)
    {
        Name = name;
        Estimates = estimates;
        Information = information;
        Prior = prior;
    }

    public string Name { get; }

    /// <summary>The least-squares estimates; without meaning where there is no information.</summary>
    public double[] Estimates { get; }

    /// <summary>σ² over the variance of each estimate.</summary>
    public double[] Information { get; }

    public PartitionPrior Prior { get; }

    /// <summary>The CAR variance within a cluster, over σ²: a1 or b1.</summary>
    public double Within { get; private set; }

    /// <summary>Whether the user set <see cref="Within"/>.</summary>
    public bool IsWithinGiven { get; private set; }

    /// <summary>The variance of a typical region's least-squares estimate, over σ².</summary>
    public double TypicalVariance => 1 / Information.Where(information => information > 0).Average();

    /// <summary>The variance of a cluster's mean, over σ²: a2 or b2.</summary>
    public double Between { get; private set; }

    public IReadOnlyList<string> Warnings => _warnings;

    public static Coefficient Intercepts(Panel panel, SpatialClustersParameters parameters, NoisePrior noise)
    {
        var estimates = Array.ConvertAll(panel.Lines, line => line.Mean);
        var information = Array.ConvertAll(panel.Lines, line => (double)line.Count);
        var intercepts = new Coefficient(ClusterTargets.Intercept, estimates, information, parameters.InterceptPrior);
        intercepts.SetVariances(parameters.InterceptWithin, parameters.InterceptBetween, parameters, noise);
        return intercepts;
    }

    public static Coefficient Slopes(Panel panel, SpatialClustersParameters parameters, NoisePrior noise)
    {
        var estimates = Array.ConvertAll(panel.Lines, line => line.Slope);
        var information = Array.ConvertAll(panel.Lines, line => line.TimeSquares);
        var slopes = new Coefficient(ClusterTargets.Slope, estimates, information, parameters.SlopePrior);
        slopes.SetVariances(parameters.SlopeWithin, parameters.SlopeBetween, parameters, noise);
        return slopes;
    }

    /// <summary>floor(log N), and at least 1.</summary>
    public static int DefaultClusters(int regions) => Math.Max(1, (int)Math.Log(regions));

    // Balocchi et al. (2019), appendix A: K + 1 steps of two within-cluster SDs span the estimates, and two SDs of a
    // singleton's prior reach the largest of them.
    private void SetVariances(double? within, double? between, SpatialClustersParameters parameters, NoisePrior noise)
    {
        double[] known = [.. Estimates.Where((_, region) => Information[region] > 0)];
        var floor = FloorShare / Information.Where(information => information > 0).Average();
        var clusters = parameters.ExpectedClusters ?? DefaultClusters(Estimates.Length);
        var step = (known.Max() - known.Min()) / (clusters + 1.0);
        var largest = known.Max(Math.Abs);
        var independence = 1 - parameters.Rho;
        IsWithinGiven = within is not null;
        Within = within ?? AtLeast(floor * independence, "within", step * step * independence / (4 * noise.Guess));
        Between = between ?? AtLeast(floor, "between", (largest * largest / (4 * noise.Guess)) - (Within / independence));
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
