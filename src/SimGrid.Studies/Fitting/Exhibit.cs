using SimGrid.Core;

namespace SimGrid.Studies.Fitting;

public enum ExhibitKind
{
    /// <summary>One chain's thinned draws. X holds the number of each.</summary>
    Trace,

    /// <summary>A square grid. X and Y hold the ends of its axes.</summary>
    Surface,

    /// <summary>A number at each site.</summary>
    Effects,

    /// <summary>A cluster at each site.</summary>
    Clusters,
}

/// <summary>What a report draws of a fit, and tables leave out. Only the first replication keeps any.</summary>
/// <param name="Truth">Empty if there is none.</param>
public sealed record Exhibit(ExhibitKind Kind, string Name, double[] Values, double[] Truth, double[] X, double[] Y)
{
    private const int MostDraws = 400;
    private const int MostChains = 8;
    private const int MostPictures = 12;

    internal static List<Exhibit> Of(FitResult result, Sample sample) =>
    [
        .. result.Trace.Take(MostChains).Select(Thinned),
        .. result.Targets.Select(target => Picture(target, sample)).OfType<Exhibit>().Take(MostPictures),
    ];

    private static Exhibit Thinned(double[] draws, int chain)
    {
        var step = (draws.Length + MostDraws - 1) / MostDraws;
        int[] kept = [.. Enumerable.Range(0, draws.Length).Where(draw => draw % step == 0)];
        return new Exhibit(
            ExhibitKind.Trace, $"chain {chain + 1}", Array.ConvertAll(kept, draw => draws[draw]), [],
            Array.ConvertAll(kept, draw => draw + 1.0), []);
    }

    private static Exhibit? Picture(Target target, Sample sample)
    {
        if (target.Plane is { Lower: var low, Upper: var high })
        {
            return new Exhibit(ExhibitKind.Surface, target.Name, target.Values, Truth(), [low[0], high[0]], [low[1], high[1]]);
        }

        var sites = sample.Data.Sites;
        var isByRegion = sites.Count > 0 && target.Elements is { } elements && elements.SequenceEqual(sample.Data.Regions);
        if (!isByRegion)
        {
            return null;
        }

        var kind = target.Kind == TargetKind.Partition ? ExhibitKind.Clusters : ExhibitKind.Effects;
        double[] x = [.. sites.Select(site => site.X)];
        double[] y = [.. sites.Select(site => site.Y)];
        return new Exhibit(kind, target.Name, target.Values, Truth(), x, y);

        double[] Truth() => Scoring.TruthOf(target, sample.Truth) ?? [];
    }
}
