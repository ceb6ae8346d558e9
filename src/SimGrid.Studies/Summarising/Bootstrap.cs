namespace SimGrid.Studies.Summarising;

/// <summary>Monte Carlo SEs from a statistic's values in resamples of the replications.</summary>
public static class Bootstrap
{
    /// <summary>With more of them missing, the rest could be far less spread than the whole.</summary>
    private const double MostMissing = 0.1;

    /// <summary>
    /// Their SD, times √(n / (n − 1)), with which that of a mean is the usual SD / √n. NaN if there are too few of either.
    /// </summary>
    public static double Mcse(IReadOnlyList<double> resampled, int replications)
    {
        var finite = resampled.Where(double.IsFinite).ToList();
        if (replications < 2 || finite.Count < 2 || resampled.Count - finite.Count > MostMissing * resampled.Count)
        {
            return double.NaN;
        }

        // From the first, so that a constant has an error of exactly 0.
        var offsets = finite.ConvertAll(value => value - finite[0]);
        var mean = offsets.Average();
        var variance = offsets.Sum(offset => (offset - mean) * (offset - mean)) / (offsets.Count - 1);
        return Math.Sqrt(variance * replications / (replications - 1));
    }
}
