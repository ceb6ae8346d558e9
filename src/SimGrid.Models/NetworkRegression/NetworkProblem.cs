using SimGrid.Core;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.NetworkRegression;

/// <summary>The data and settings of a fit with the paper's priors, from which its regressions are made at any ranks.</summary>
internal sealed class NetworkProblem
{
    public NetworkProblem(DataSet data, NetworkRegressionParameters parameters)
    {
        Parameters = parameters;
        Rows = new RegionRows(data, parameters, parameters.Family == NetworkFamily.NegativeBinomial);
        MaxRank = Math.Min(parameters.MaxRank, Rows.Count);
        var terms = Enumerable.Range(0, Rows.Terms.Length).ToArray();
        int?[] hotRanks = [.. terms.Select(parameters.FixedRank)];
        int?[] zoneRanks = [.. terms.Select(term => parameters.HotZones ? parameters.FixedZoneRank(term) : 0)];

        // Candidates of a tuned rank ask for the same basis, and so share it.
        var largest = hotRanks.Concat(zoneRanks).Max(rank => rank ?? MaxRank);
        Basis = SharedWork.Eigenbasis(data.Network!, largest == 1 ? 1 : Math.Max(largest, MaxRank));
        Hot = new ModelLevel(Expanded(parameters.PaperLambda), Rows.Link, Rows.Offset, hotRanks);
        Zone = new ModelLevel(Expanded(parameters.PaperLambdaZone), CanonicalLink.Logit, Rows.Constant(0), zoneRanks);
        BackgroundTerms = [0, .. (parameters.Background ?? []).Select(name => Array.IndexOf(Rows.Names, name, 1))];
        Background = BackgroundRegression(Rows, BackgroundTerms, parameters);

        ExpandedTerms Expanded(double lambda) => new(Rows, data.Network!, Basis, parameters, lambda);
    }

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

    public int[] BackgroundTerms { get; }

    /// <summary>Also sets the rows to the estimate's overdispersion.</summary>
    public Mixture MixtureAt(Estimate estimate, bool isMixed)
    {
        Rows.SetOverdispersion(estimate.LogOverdispersion);
        var hot = Hot.At(estimate.HotRanks);
        return new Mixture(Rows, isMixed ? [hot, Background, Zone.At(estimate.ZoneRanks)] : [hot]);
    }

    private static PenalisedGlm BackgroundRegression(RegionRows rows, int[] terms, NetworkRegressionParameters parameters)
    {
        var precision = new Matrix(terms.Length, terms.Length);
        foreach (var (column, term) in terms.Index())
        {
            var values = rows.Terms[term];
            precision[column, column] = ExpandedTerms.WeakPrecision(Vectors.Dot(values, values) / rows.Count, parameters);
        }

        return new PenalisedGlm(rows.Link, rows.ConstantDesign(terms), precision, rows.Offset);
    }
}
