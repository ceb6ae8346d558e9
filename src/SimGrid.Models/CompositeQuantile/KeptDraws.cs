using SimGrid.Core;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>A fit's draws in the data's units, by quantity.</summary>
/// <param name="draws">For each kept sweep, one draw of each chain.</param>
internal sealed class KeptDraws(Quantities quantities, IReadOnlyList<double[]> draws, int chains)
{
    private const int MostMonitoredOfAKind = 200;

    // The SEs of 50 fits to the same data then span about 7%.
    private const double LargestErrorOfSd = 0.015;

    public IReadOnlyList<double[]> All => draws;

    public IEnumerable<NamedDraws> Named =>
        quantities.All.SelectMany(kind => kind.Places.Select((_, element) => Of(kind, element)));

    public IEnumerable<NamedDraws> Monitored => quantities.All.SelectMany(MonitoredOf);

    /// <summary>Whether the posterior SD of every fixed slope has a small Monte Carlo error.</summary>
    public bool HasPreciseSlopes => MonitoredOf(quantities.Beta).All(slope => !(ErrorOfSd(slope.Chains) > LargestErrorOfSd));

    public double[] Series(int place) => [.. draws.Select(draw => draw[place])];

    // As a share of the SD, by the delta method from the mean of the squared deviations.
    private static double ErrorOfSd(IReadOnlyList<double[]> series)
    {
        var mean = series.Average(chain => chain.Average());
        double[][] squares = [.. series.Select(chain => Array.ConvertAll(chain, value => (value - mean) * (value - mean)))];
        var variance = squares.Average(chain => chain.Average());
        var spread = squares.Average(chain => chain.Average(square => Math.Pow((square / variance) - 1, 2)));
        return ChainDiagnostics.Of(squares) is { } diagnostics ? Math.Sqrt(spread / diagnostics.BulkEss) / 2 : 0;
    }

    // All of a kind, or a sample of it. An even stride could fall in step with the regions or the periods, and see only one.
    private IEnumerable<NamedDraws> MonitoredOf(QuantityKind kind)
    {
        var random = new RandomStream(0);
        var elements = Enumerable.Range(0, kind.Places.Length).OrderBy(_ => random.NextBits()).Take(MostMonitoredOfAKind);
        int[] chosen = [.. elements.Order()];
        return chosen.Select(element => Of(kind, element));
    }

    private NamedDraws Of(QuantityKind kind, int element)
    {
        var series = new double[chains][];
        for (var chain = 0; chain < chains; chain++)
        {
            series[chain] = new double[draws.Count / chains];
            for (var sweep = 0; sweep < series[chain].Length; sweep++)
            {
                series[chain][sweep] = draws[(sweep * chains) + chain][kind.Places[element]];
            }
        }

        return new NamedDraws(kind.NameOf(element), series);
    }
}
