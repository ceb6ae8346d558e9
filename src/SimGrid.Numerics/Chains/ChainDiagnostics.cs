using MathNet.Numerics.Distributions;

namespace SimGrid.Numerics.Chains;

/// <summary>
/// Rank-normalised split R-hat, and bulk and tail effective sample sizes, of one quantity (Vehtari, Gelman, Simpson,
/// Carpenter and Bürkner 2021).
/// </summary>
public sealed record ChainDiagnostics(double Rhat, double BulkEss, double TailEss)
{
    /// <summary>Shorter chains cannot be split and still show an autocorrelation.</summary>
    public const int LeastDraws = 12;

    /// <summary>Stands in for the infinite R-hat of chains that are each stuck at a different value.</summary>
    public const double WorstRhat = 1000;

    /// <param name="chains">The draws of each chain, all of one length.</param>
    /// <returns>Null if the chains are too short or never vary.</returns>
    public static ChainDiagnostics? Of(IReadOnlyList<double[]> chains)
    {
        var half = chains[0].Length / 2;
        if (chains[0].Length < LeastDraws)
        {
            return null;
        }

        double[][] split = [.. chains.SelectMany(chain => new[] { chain[..half], chain[^half..] })];
        if (IsConstant(split))
        {
            return null;
        }

        var sorted = Joined(chains);
        Array.Sort(sorted);
        var low = Quantiles.OfSorted(sorted, 0.05);
        var median = Quantiles.OfSorted(sorted, 0.5);
        var high = Quantiles.OfSorted(sorted, 0.95);
        var bulk = NormalScores(split);
        var folded = NormalScores(Map(split, draw => Math.Abs(draw - median)));
        var bulkEss = EffectiveSize(bulk);
        var rhat = Math.Max(ScaleReduction(bulk), IsConstant(folded) ? 0 : ScaleReduction(folded));

        // A tail that is one atom has no variation to measure.
        var tails = new[] { low, high }
            .Select(bound => Map(split, draw => draw <= bound ? 1 : 0))
            .Where(tail => !IsConstant(tail));
        var tailEss = tails.Select(EffectiveSize).DefaultIfEmpty(bulkEss).Min();
        return new ChainDiagnostics(rhat, bulkEss, tailEss);
    }

    /// <summary>The effective size for a mean, by Geyer's (1992) initial monotone sequence over all the chains.</summary>
    public static double EffectiveSize(double[][] chains)
    {
        var length = chains[0].Length;
        var draws = (double)chains[0].Length * chains.Length;
        var covariances = Array.ConvertAll(chains, chain => new Autocovariances(chain));
        var (within, total) = Variances(chains);
        double Correlation(int lag) => lag == 0 ? 1 : 1 - ((within - covariances.Average(chain => chain.At(lag))) / total);

        var sum = 0.0;
        var lag = 0;
        var previous = double.MaxValue;
        while (lag < length - 5)
        {
            var pair = Correlation(lag) + Correlation(lag + 1);
            if (!(pair > 0))
            {
                break;
            }

            previous = Math.Min(previous, pair);
            sum += previous;
            lag += 2;
        }

        // The last even term steadies the estimate for antithetic chains, and the floor caps it at draws x log10(draws).
        var correlationTime = (2 * sum) - 1 + Math.Max(0, Correlation(lag));
        return draws / Math.Max(correlationTime, 1 / Math.Log10(draws));
    }

    private static bool IsConstant(double[][] chains) => chains.All(chain => !chain.AsSpan().ContainsAnyExcept(chains[0][0]));

    private static double[] Joined(IReadOnlyList<double[]> chains)
    {
        var joined = new double[chains.Count * chains[0].Length];
        foreach (var (index, chain) in chains.Index())
        {
            chain.CopyTo(joined, index * chain.Length);
        }

        return joined;
    }

    private static double[][] Map(double[][] chains, Converter<double, double> map) =>
        Array.ConvertAll(chains, chain => Array.ConvertAll(chain, map));

    private static double ScaleReduction(double[][] chains)
    {
        var (within, total) = Variances(chains);
        return Math.Min(Math.Sqrt(total / within), WorstRhat);
    }

    private static (double Within, double Total) Variances(double[][] chains)
    {
        var within = chains.Average(Variance);
        var length = chains[0].Length;
        var between = chains.Length > 1 ? Variance(Array.ConvertAll(chains, chain => chain.Average())) : 0;
        return (within, (within * (length - 1) / length) + between);
    }

    private static double Variance(double[] values) => new Autocovariances(values).At(0) * values.Length / (values.Length - 1);

    // Tied draws share their mean rank.
    private static double[][] NormalScores(double[][] chains)
    {
        var values = Joined(chains);
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values, order);
        var scores = new double[values.Length];
        var first = 0;
        while (first < values.Length)
        {
            var end = first;
            while (end < values.Length && values[end].Equals(values[first]))
            {
                end++;
            }

            var meanRank = (first + end + 1) / 2.0;
            var score = Normal.InvCDF(0, 1, (meanRank - 0.375) / (values.Length + 0.25));
            for (var i = first; i < end; i++)
            {
                scores[order[i]] = score;
            }

            first = end;
        }

        return [.. scores.Chunk(chains[0].Length)];
    }
}
