namespace SimGrid.Models.SpatialClusters;

/// <summary>
/// The prior σ² ~ IG(ν/2, νλ/2), with the mean and variance of the regions' residual variances (Balocchi et al. 2019,
/// appendix A).
/// </summary>
/// <param name="Guess">The rough value of σ² that sets the coefficients' priors.</param>
internal readonly record struct NoisePrior(double Freedom, double Scale, double Guess)
{
    // Beyond this the variances are equal but for rounding, and the marginal likelihood's constant loses its digits.
    private const double MostFreedom = 1e7;

    public static IEnumerable<string> Faults(Panel panel, SpatialClustersParameters parameters)
    {
        if (panel.Residual == 0 && (parameters.NoiseFreedom is null || parameters.NoiseScale is null))
        {
            yield return $"no region's responses vary about its own {(panel.Trend ? "line" : "mean")}, so the data cannot set "
                + "the prior of the noise; give more periods, or set noise_freedom and noise_scale";
        }
        else if (!(From(panel, parameters).Freedom <= MostFreedom))
        {
            yield return "the prior of the noise needs two regions with different residual variances; set noise_freedom";
        }
    }

    public static NoisePrior From(Panel panel, SpatialClustersParameters parameters)
    {
        if (panel.Residual == 0 && parameters is { NoiseFreedom: { } givenFreedom, NoiseScale: { } givenScale })
        {
            return new NoisePrior(givenFreedom, givenScale, givenScale / (1 - (2 / givenFreedom)));
        }

        // The divisor is n - 1 even with a trend, as in the published analysis.
        double[] variances = [.. panel.Lines.Where(line => line.Freedom > 0).Select(line => line.Residual / (line.Count - 1))];
        var mean = variances.Average();
        var spread = variances.Sum(variance => (variance - mean) * (variance - mean)) / (variances.Length - 1);
        var freedom = parameters.NoiseFreedom ?? ((2 * mean * mean / spread) + 4);
        return new NoisePrior(freedom, parameters.NoiseScale ?? (mean * (1 - (2 / freedom))), mean);
    }
}
