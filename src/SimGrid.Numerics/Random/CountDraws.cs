namespace SimGrid.Numerics.Random;

/// <summary>Exact draws of counts. Large cases are halved through order statistics (Knuth 1997, section 3.4.1).</summary>
public static class CountDraws
{
    private const int Small = 16;

    public static double Binomial(this RandomStream random, double trials, double probability)
    {
        if (!(trials >= 0 && double.IsInteger(trials) && probability is >= 0 and <= 1))
        {
            throw new ArgumentException("A binomial draw needs a whole number of trials and a probability.");
        }

        var count = 0.0;
        while (trials > Small)
        {
            // The median of that many uniforms is a beta draw; only one side of it can still hold the threshold.
            var rank = Math.Floor(trials / 2) + 1;
            var below = random.Gamma(rank);
            var median = below / (below + random.Gamma(trials + 1 - rank));
            if (median >= probability)
            {
                trials = rank - 1;
                probability /= median;
            }
            else
            {
                count += rank;
                trials -= rank;
                probability = (probability - median) / (1 - median);
            }
        }

        for (var trial = 0; trial < trials; trial++)
        {
            count += random.Uniform() < probability ? 1 : 0;
        }

        return count;
    }

    public static double Poisson(this RandomStream random, double mean)
    {
        if (!(mean >= 0 && double.IsFinite(mean)))
        {
            throw new ArgumentOutOfRangeException(
                nameof(mean), mean, "The mean of a Poisson draw must be finite and not negative.");
        }

        var count = 0.0;
        while (mean > Small)
        {
            // The time of that many arrivals of a unit-rate process is a gamma draw.
            var arrivals = Math.Floor(0.875 * mean);
            var time = random.Gamma(arrivals);
            if (time >= mean)
            {
                return count + random.Binomial(arrivals - 1, mean / time);
            }

            count += arrivals;
            mean -= time;
        }

        var floor = Math.Exp(-mean);
        var product = random.Uniform();
        while (product > floor)
        {
            count++;
            product *= random.Uniform();
        }

        return count;
    }
}
