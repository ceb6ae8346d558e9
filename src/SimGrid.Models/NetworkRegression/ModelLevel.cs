using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression;

/// <summary>A regression on expanded terms, at whatever ranks are asked for.</summary>
/// <param name="fixedRanks">Null for each rank that is to be chosen.</param>
internal sealed class ModelLevel(ExpandedTerms terms, CanonicalLink link, double[] offset, int?[] fixedRanks)
{
    private readonly Matrix?[] _termPrecisions = new Matrix?[fixedRanks.Length];
    private int[] _latestRanks = [];
    private PenalisedGlm? _latest;

    public int[] FreeTerms { get; } = [.. Enumerable.Range(0, fixedRanks.Length).Where(term => fixedRanks[term] is null)];

    public double[][] Zeros() => [.. fixedRanks.Select(rank => new double[rank ?? 1])];

    public PenalisedGlm At(int[] ranks)
    {
        if (_latest is null || !_latestRanks.SequenceEqual(ranks))
        {
            var design = terms.Design(ranks);
            _latest = new PenalisedGlm(link, design, terms.Precision(ranks, design), offset);
            _latestRanks = ranks;
        }

        return _latest;
    }

    /// <summary>One term by itself, at the largest rank, with an offset of zeros for the caller to fill.</summary>
    public PenalisedGlm Alone(int term, int maxRank)
    {
        var ranks = new int[fixedRanks.Length];
        ranks[term] = maxRank;
        var design = terms.Design(ranks);
        _termPrecisions[term] ??= terms.Precision(ranks, design);
        return new PenalisedGlm(link, design, _termPrecisions[term]!, new double[design.Rows]);
    }
}
