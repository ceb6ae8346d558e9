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
    private const int MostDraws = 400, MostChains = 8, MostPictures = 12;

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
        var sites = sample.Data.Sites;
        if (target.Plane is null
            && (sites.Count == 0 || target.Elements?.SequenceEqual(sample.Data.Regions) != true))
        {
            return null;
        }

        var truth = Scoring.TruthOf(target, sample.Truth) ?? [];
        return target.Plane is { Lower: var low, Upper: var high }
            ? new Exhibit(ExhibitKind.Surface, target.Name, target.Values, truth, [low[0], high[0]], [low[1], high[1]])
            : new Exhibit(
                target.Kind == TargetKind.Partition ? ExhibitKind.Clusters : ExhibitKind.Effects, target.Name, target.Values,
                truth,
                [.. sites.Select(site => site.X)], [.. sites.Select(site => site.Y)]);
    }
}
