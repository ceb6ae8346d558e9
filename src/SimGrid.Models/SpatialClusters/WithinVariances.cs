namespace SimGrid.Models.SpatialClusters;

/// <summary>
/// Raises a1 and b1 by marginal likelihood, with the partitions fixed. Appendix A of Balocchi et al. (2019) makes them small
/// on purpose: that finds clusters well, but smooths too much within them for intervals to cover.
/// </summary>
internal static class WithinVariances
{
    // The largest value tried, as a multiple of the search's or of a least-squares estimate's variance, if that is more.
    private const double Reach = 1e6;

    // The two variances interact only through σ², so they settle in two or three rounds.
    private const int MostRounds = 20;
    private const double Settled = 1e-4;

    /// <summary>The posterior for the estimates. A variance that the user gave stays, as do a2, b2 and σ²'s prior.</summary>
    public static ClusterPosterior Refit(ClusterPosterior search, Particle top)
    {
        var coefficients = Array.ConvertAll(search.Spaces, space => space.Coefficient);
        int[] free = [.. Enumerable.Range(0, coefficients.Length).Where(j => !coefficients[j].IsWithinGiven)];
        if (search.Parameters.Smoothing == Smoothing.Heuristic || free.Length == 0)
        {
            return search;
        }

        var variances = Array.ConvertAll(coefficients, coefficient => coefficient.Within);
        var scores = Array.ConvertAll(top.Partitions, partition => partition.Score);
        for (var round = 0; round < MostRounds; round++)
        {
            var largestChange = 0.0;
            foreach (var j in free)
            {
                var others = scores.Length == 1 ? default : scores[1 - j];
                var chosen = Choose(search, search.Spaces[j], top.Partitions[j], others);
                largestChange = Math.Max(largestChange, Math.Abs(Math.Log(chosen / variances[j])));
                variances[j] = chosen;
                scores[j] = search.Spaces[j].ScoreAt(top.Partitions[j], chosen);
            }

            if (free.Length == 1 || largestChange < Settled)
            {
                break;
            }
        }

        return search.WithWithin(variances);
    }

    // Never below the search's value. The partition was chosen to look smooth, and one with many clusters, as under a uniform
    // prior, has taken up the variation within them: its likelihood then peaks near zero, where intervals collapse.
    private static double Choose(ClusterPosterior search, PartitionSpace space, Partition partition, ClusterScore others)
    {
        var least = space.Coefficient.Within;
        var most = Reach * Math.Max(least, space.Coefficient.TypicalVariance);
        return LogScaleSearch.Maximise(LogLikelihood, least, most);

        double LogLikelihood(double within) => search.LogMarginalLikelihood(others + space.ScoreAt(partition, within));
    }
}
