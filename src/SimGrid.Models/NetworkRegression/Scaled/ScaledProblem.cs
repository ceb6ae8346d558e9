using SimGrid.Core;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>The standardised data and the settings of a fit, from which each candidate's mixture is made.</summary>
internal sealed class ScaledProblem
{
    private const double FirstLogOverdispersion = -2;

    private readonly RegionRows _plain;
    private readonly RegionRows _overdispersed;

    public ScaledProblem(DataSet data, NetworkRegressionParameters parameters)
    {
        Parameters = parameters;
        _plain = new RegionRows(data, parameters, isOverdispersed: false);
        var canBeOverdispersed = parameters.Family != NetworkFamily.Binomial || _plain.Sizes.Any(trials => trials > 1);
        var startsOverdispersed =
            parameters.Family == NetworkFamily.NegativeBinomial || (parameters.LooksForOverdispersion && canBeOverdispersed);
        _overdispersed = startsOverdispersed ? new RegionRows(data, parameters, isOverdispersed: true) : _plain;

        var terms = Enumerable.Range(0, _plain.Terms.Length).ToArray();
        var ranks = terms.Select(parameters.FixedRank).Concat(parameters.HotZones ? terms.Select(parameters.FixedZoneRank) : []);
        var highest = ranks.Max(rank => rank ?? parameters.MaxRank);
        Spectrum = new Spectrum(data.Network!, highest == 1 ? 1 : Math.Max(highest, parameters.MaxRank));
        int[] blocks = [Mixture.Hot, Mixture.Background, Mixture.Zone];
        Levels = Array.ConvertAll(blocks, block => new ScaledLevel(block, _plain, data.Network!, Spectrum, parameters));
    }

    public NetworkRegressionParameters Parameters { get; }

    public Spectrum Spectrum { get; }

    public ScaledLevel[] Levels { get; }

    /// <summary>A constant fit without zones, which is overdispersed if it may be.</summary>
    public Candidate First()
    {
        double[][] none = [.. _plain.Names.Select(_ => Array.Empty<double>())];
        var variance = Vectors.Dot(_plain.Responses, _plain.Responses) / _plain.FittedCount;
        var estimate = new Estimate(none, [], none, Parameters.Family == NetworkFamily.Gaussian ? variance : 1)
        {
            LogOverdispersion = FirstLogOverdispersion,
        };
        return new Candidate([], estimate, _overdispersed.IsOverdispersed).Reshaped([Levels[Mixture.Hot].FirstShapes()]);
    }

    /// <summary>A candidate to be fitted again from where it is.</summary>
    public Candidate Afresh(Candidate candidate) => new(candidate.Shapes, candidate.Estimate, _overdispersed.IsOverdispersed);

    /// <summary>Also sets the rows to the candidate's overdispersion.</summary>
    public Mixture MixtureOf(Candidate candidate)
    {
        var rows = candidate.IsOverdispersed ? _overdispersed : _plain;
        rows.SetOverdispersion(candidate.Estimate.LogOverdispersion);
        return new Mixture(rows, [.. candidate.Shapes.Select(Block)]);

        PenalisedGlm Block(EffectShape[] shapes, int block)
        {
            var level = Levels[block];
            return block == Mixture.Zone
                ? new(CanonicalLink.Logit, level.Design(shapes), level.Precision(shapes, 1), rows.Constant(0))
                : new(rows.Link, level.Design(shapes), level.Precision(shapes, candidate.Estimate.Dispersion), rows.Offset);
        }
    }
}
