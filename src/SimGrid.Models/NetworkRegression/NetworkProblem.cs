using SimGrid.Core;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.NetworkRegression;

/// <summary>The data and settings of a fit, from which its regressions are made at any ranks.</summary>
internal sealed class NetworkProblem
{
    public NetworkProblem(DataSet data, NetworkRegressionParameters parameters)
    {
        Data = data;
        Parameters = parameters;
        Rows = new RegionRows(data, parameters.Family);
        MaxRank = Math.Min(parameters.MaxRank, Rows.Count);
        var terms = Enumerable.Range(0, Rows.Terms.Length).ToArray();
        int?[] hotRanks = [.. terms.Select(parameters.FixedRank)];
        int?[] zoneRanks = [.. terms.Select(term => parameters.HotZones ? parameters.FixedZoneRank(term) : 0)];

        // Candidates of a tuned rank ask for the same basis, and so share it.
        var largest = hotRanks.Concat(zoneRanks).Max(rank => rank ?? MaxRank);
        Basis = SharedWork.Eigenbasis(data.Network!, largest == 1 ? 1 : Math.Max(largest, MaxRank));
        Hot = new ModelLevel(Expanded(parameters.Lambda), Rows.Link, Rows.Constant(Rows.Centre), hotRanks);
        Zone = new ModelLevel(Expanded(parameters.LambdaZone), CanonicalLink.Logit, Rows.Constant(0), zoneRanks);

        int[] background = [0, .. (parameters.Background ?? []).Select(name => Array.IndexOf(Rows.Names, name, 1))];
        var design = new Matrix(Rows.Count, background.Length);
        var precision = new Matrix(background.Length, background.Length);
        foreach (var (column, values) in background.Select(term => Rows.Terms[term]).Index())
        {
            precision[column, column] = ExpandedTerms.WeakPrecision(Vectors.Dot(values, values) / Rows.Count, parameters);
            for (var region = 0; region < Rows.Count; region++)
            {
                design[region, column] = values[region];
            }
        }

        Background = new PenalisedGlm(Rows.Link, design, precision, Rows.Constant(Rows.Centre));

        ExpandedTerms Expanded(double lambda) => new(Rows, data.Network!, Basis, parameters, lambda);
    }

    public DataSet Data { get; }

    public NetworkRegressionParameters Parameters { get; }

    public RegionRows Rows { get; }

    public Eigenbasis Basis { get; }

    public int MaxRank { get; }

    /// <summary>The regression (θ), which all regions follow in a model without hot zones.</summary>
    public ModelLevel Hot { get; }

    /// <summary>The log odds of being hot: -ω, as the paper's indicator marks the background.</summary>
    public ModelLevel Zone { get; }

    /// <summary>The rate outside hot zones (ζ).</summary>
    public PenalisedGlm Background { get; }

    public Mixture MixtureAt(Estimate estimate, bool isMixed) => new(
        Rows, isMixed ? [Hot.At(estimate.HotRanks), Background, Zone.At(estimate.ZoneRanks)] : [Hot.At(estimate.HotRanks)]);
}

/// <summary>A regression on expanded terms, at whatever ranks are asked for.</summary>
/// <param name="fixedRanks">Null for each rank that is to be chosen.</param>
internal sealed class ModelLevel(ExpandedTerms terms, CanonicalLink link, double[] offset, int?[] fixedRanks)
{
    private readonly Matrix?[] _termPrecisions = new Matrix?[fixedRanks.Length];
    private (int[] Ranks, PenalisedGlm Glm)? _latest;

    public int[] FreeTerms { get; } = [.. Enumerable.Range(0, fixedRanks.Length).Where(term => fixedRanks[term] is null)];

    public double[][] Zeros() => [.. fixedRanks.Select(rank => new double[rank ?? 1])];

    public PenalisedGlm At(int[] ranks)
    {
        if (_latest is not { } latest || !latest.Ranks.SequenceEqual(ranks))
        {
            var design = terms.Design(ranks);
            _latest = latest = (ranks, new PenalisedGlm(link, design, terms.Precision(ranks, design), offset));
        }

        return latest.Glm;
    }

    /// <summary>One term by itself, at the largest rank, with an offset of zeros for the caller to fill.</summary>
    public PenalisedGlm Alone(int term, int maxRank)
    {
        var ranks = new int[fixedRanks.Length];
        ranks[term] = maxRank;
        var design = terms.Design(ranks);
        return new PenalisedGlm(link, design, _termPrecisions[term] ??= terms.Precision(ranks, design), new double[design.Rows]);
    }
}
