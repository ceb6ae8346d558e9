using SimGrid.Core;
using SimGrid.Numerics.Chains;

namespace SimGrid.Studies.Fitting;

public enum PlotKind
{
    /// <summary>One chain's thinned draws. X holds the number of each.</summary>
    Trace,

    /// <summary>A square grid. X and Y hold the ends of its axes.</summary>
    Surface,

    /// <summary>A number at each site.</summary>
    Effects,

    /// <summary>A cluster at each site.</summary>
    Clusters,

    /// <summary>A number at each site, for each particle in turn.</summary>
    Particles,

    /// <summary>Those of the traced quantity from lag 0, averaged over the chains. It has that quantity's name.</summary>
    Autocorrelations,

    /// <summary>Standardised residuals. X holds their fitted values.</summary>
    Residuals,
}

/// <summary>What a report draws of a fit, and tables leave out. Only the first replication keeps any.</summary>
/// <param name="Truth">Empty if there is none.</param>
public sealed record PlotData(PlotKind Kind, string Name, double[] Values, double[] Truth, double[] X, double[] Y)
{
    private const int MostDraws = 400;
    private const int MostChains = 8;
    private const int MostLags = 50;
    private const int MostPictures = 12;

    public bool IsPicture => Kind is PlotKind.Surface or PlotKind.Effects or PlotKind.Clusters;

    internal static List<PlotData> Of(FitResult result, Sample sample) =>
    [
        .. result.Trace.Take(MostChains).Select(Thinned),
        .. Autocorrelations(result),
        .. result.Targets.Where(target => target.Fitted is not null).Select(Residuals),
        .. result.Targets.Select(target => Picture(target, sample)).OfType<PlotData>().Take(MostPictures),
        .. ParticleListing.Plots(result, sample).Take(MostPictures),
    ];

    private static PlotData Thinned(double[] draws, int chain)
    {
        var step = (draws.Length + MostDraws - 1) / MostDraws;
        int[] kept = [.. Enumerable.Range(0, draws.Length).Where(draw => draw % step == 0)];
        return new PlotData(
            PlotKind.Trace, $"chain {chain + 1}", Array.ConvertAll(kept, draw => draws[draw]), [],
            Array.ConvertAll(kept, draw => draw + 1.0), []);
    }

    private static IEnumerable<PlotData> Autocorrelations(FitResult result)
    {
        if (result.Trace.Count == 0)
        {
            return [];
        }

        // A chain that never moves is as correlated as one can be.
        Autocovariances[] chains = [.. result.Trace.Select(chain => new Autocovariances(chain))];
        var lags = Enumerable.Range(0, Math.Min(MostLags + 1, result.Trace.Min(chain => chain.Length)));
        var correlations = lags.Select(lag => chains.Average(chain => chain.At(0) > 0 ? chain.At(lag) / chain.At(0) : 1));
        return [new PlotData(PlotKind.Autocorrelations, result.TraceName ?? "", [.. correlations], [], [], [])];
    }

    private static PlotData Residuals(Target target) =>
        new(PlotKind.Residuals, target.Name, target.Values, [], target.Fitted!, []);

    private static PlotData? Picture(Target target, Sample sample)
    {
        if (target.Plane is { Lower: var low, Upper: var high })
        {
            return new PlotData(PlotKind.Surface, target.Name, target.Values, Truth(), [low[0], high[0]], [low[1], high[1]]);
        }

        var sites = sample.Data.Sites;
        var isByRegion = sites.Count > 0 && target.Elements is { } elements && elements.SequenceEqual(sample.Data.Regions);
        if (!isByRegion)
        {
            return null;
        }

        var kind = target.Kind == TargetKind.Partition ? PlotKind.Clusters : PlotKind.Effects;
        double[] x = [.. sites.Select(site => site.X)];
        double[] y = [.. sites.Select(site => site.Y)];
        return new PlotData(kind, target.Name, target.Values, Truth(), x, y);

        double[] Truth() => Scoring.TruthOf(target, sample.Truth) ?? [];
    }
}
