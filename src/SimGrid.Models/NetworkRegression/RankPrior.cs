namespace SimGrid.Models.NetworkRegression;

/// <summary>The prior (3.2) of Upton and Carvalho on a rank τ from 0 to K, and their centroid estimator.</summary>
internal static class RankPrior
{
    private const double LargestLogRatio = 20;

    /// <summary>The smallest rank that holds a share of the inverse eigenvalues, leaving out the first, which is 0.</summary>
    public static int TypicalRank(IEnumerable<double> eigenvalues, double share)
    {
        double[] inverses = [.. eigenvalues.Skip(1).Select(value => 1 / value)];
        return inverses.Length == 0 ? 1 : 2 + FirstToReach(inverses, share);
    }

    /// <summary>Log probabilities, with ρ solved from the mean rank. A mean out of reach gives the nearest prior.</summary>
    public static double[] LogProbabilities(int maxRank, double inclusion, double expansion, double meanRank)
    {
        if (maxRank == 1)
        {
            return [Math.Log(1 - inclusion), Math.Log(inclusion)];
        }

        var wanted = ((meanRank / inclusion) - (1 - expansion)) / expansion;
        var low = -LargestLogRatio;
        var high = LargestLogRatio;
        for (var step = 0; step < 60; step++)
        {
            var middle = (low + high) / 2;
            var mean = Geometric(middle).Select((log, index) => (index + 2) * Math.Exp(log)).Sum();
            if (mean < wanted)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return
        [
            Math.Log(1 - inclusion),
            Math.Log(inclusion * (1 - expansion)),
            .. Geometric(low).Select(log => log + Math.Log(inclusion * expansion)),
        ];

        IEnumerable<double> Geometric(double logRatio)
        {
            double[] logs = [.. Enumerable.Range(0, maxRank - 1).Select(index => index * logRatio)];
            var total = LogSum(logs);
            return logs.Select(log => log - total);
        }
    }

    /// <summary>The smallest rank whose cumulative probability reaches κ / (1 + κ).</summary>
    public static int Centroid(double[] probabilities, double kappa) => FirstToReach(probabilities, kappa / (1 + kappa));

    public static double LogSum(double[] logs)
    {
        var largest = logs.Max();
        return largest + Math.Log(logs.Sum(log => Math.Exp(log - largest)));
    }

    private static int FirstToReach(double[] weights, double share)
    {
        var index = 0;
        var left = (share * weights.Sum()) - weights[0];
        while (left > 0 && index < weights.Length - 1)
        {
            index++;
            left -= weights[index];
        }

        return index;
    }
}
