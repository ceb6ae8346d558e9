using SimGrid.Core;
using SimGrid.Numerics.Random;
using static System.FormattableString;

namespace SimGrid.Models;

/// <summary>The distribution of a response, with its canonical link: identity, logit or log.</summary>
internal enum ResponseFamily
{
    Gaussian,
    Binomial,
    Poisson,
}

internal static class Responses
{
    /// <summary>Each row's trials or exposure: 1 where the data name none, and for a Gaussian response.</summary>
    public static double[] Sizes(this ResponseFamily family, Observations rows) => family switch
    {
        ResponseFamily.Binomial when !rows.Trials.IsEmpty => [.. rows.Trials],
        ResponseFamily.Poisson when !rows.Exposure.IsEmpty => [.. rows.Exposure],
        _ => [.. Enumerable.Repeat(1.0, rows.Count)],
    };

    /// <summary>The mean response of a row of size 1 at a linear predictor.</summary>
    public static double Mean(this ResponseFamily family, double predictor) => family switch
    {
        ResponseFamily.Binomial => 1 / (1 + Math.Exp(-predictor)),
        ResponseFamily.Poisson => Math.Exp(predictor),
        _ => predictor,
    };

    /// <summary>b in a row's log likelihood, (y predictor - size b(predictor)) / dispersion, up to a constant.</summary>
    public static double Cumulant(this ResponseFamily family, double predictor) => family switch
    {
        // log(1 + exp(x)) would overflow for a large x.
        ResponseFamily.Binomial => Math.Max(predictor, 0) + Math.Log(1 + Math.Exp(-Math.Abs(predictor))),
        ResponseFamily.Poisson => Math.Exp(predictor),
        _ => predictor * predictor / 2,
    };

    /// <param name="sd">The noise of a Gaussian response; the others ignore it.</param>
    public static double Draw(this ResponseFamily family, double predictor, double size, double sd, RandomStream random) =>
        family switch
        {
            ResponseFamily.Binomial => random.Binomial(size, family.Mean(predictor)),
            ResponseFamily.Poisson => random.Poisson(size * family.Mean(predictor)),
            _ => predictor + (sd * random.Normal()),
        };

    /// <summary>Names the first row whose response the family cannot have.</summary>
    public static IEnumerable<string> Faults(this ResponseFamily family, Observations rows)
    {
        if (family == ResponseFamily.Gaussian)
        {
            return [];
        }

        var sizes = family.Sizes(rows);
        for (var row = 0; row < rows.Count; row++)
        {
            var response = rows.Response[row];
            if (response < 0 || !double.IsInteger(response))
            {
                return [Invariant($"the response must be a count, but is {response} in row {rows.Labels[row]}")];
            }

            if (family == ResponseFamily.Binomial && response > sizes[row])
            {
                return [Invariant($"row {rows.Labels[row]} has {response} successes but 'trials' gives it {sizes[row]}")];
            }
        }

        return [];
    }
}
