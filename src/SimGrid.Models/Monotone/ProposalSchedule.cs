namespace SimGrid.Models.Monotone;

/// <summary>How many proposals each region gets. The more rows a surface has to fit, the more it needs to mix.</summary>
internal sealed class ProposalSchedule
{
    // The multiscale proposals in an iteration, on average over the regions. They take no longer than one of the paper's.
    private const double Average = 1.25;

    // The share of them that is spread evenly, so that a region with few rows or none still moves.
    private const double EvenShare = 0.4;

    private readonly double[] _rates;

    public ProposalSchedule(MonotoneAlgorithm sampler, RegionRows[] regions)
    {
        var meanRows = regions.Average(rows => rows.Count);
        _rates = Array.ConvertAll(regions, Rate);

        double Rate(RegionRows rows)
        {
            if (sampler == MonotoneAlgorithm.Paper)
            {
                return 1;
            }

            var size = meanRows > 0 ? rows.Count / meanRows : 1;
            return Average * (EvenShare + ((1 - EvenShare) * size));
        }
    }

    /// <summary>A region's proposals in one iteration, counted from 0.</summary>
    public int In(int iteration, int region) => (int)(Before(iteration + 1, region) - Before(iteration, region));

    /// <summary>All regions' proposals in a chain's first iterations.</summary>
    public long Total(int iterations) => Enumerable.Range(0, _rates.Length).Sum(region => Before(iterations, region));

    private long Before(int iteration, int region) => (long)(iteration * _rates[region]);
}
