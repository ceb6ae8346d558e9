using SimGrid.Core;

namespace SimGrid.Studies.Fitting;

/// <summary>
/// A target named <c>particles/X</c> lists X for each of a model's particles in turn, with elements named <c>rank/region</c>.
/// It is many times the size of X and is never scored, so a simulation stores it only on request, and maps its first fit.
/// </summary>
public static class ParticleListing
{
    public const string Prefix = "particles/";

    public static bool Is(string target) => target.StartsWith(Prefix, StringComparison.Ordinal);

    internal static FitResult RemovedFrom(FitResult result) =>
        result.Targets.All(IsOther) ? result : result with { Targets = [.. result.Targets.Where(IsOther)] };

    /// <summary>The listings whole, with the site of each region once.</summary>
    internal static IEnumerable<PlotData> Plots(FitResult result, Sample sample)
    {
        var sites = sample.Data.Sites;
        foreach (var target in result.Targets.Where(target => sites.Count > 0 && Is(target.Name)))
        {
            double[] x = [.. sites.Select(site => site.X)];
            double[] y = [.. sites.Select(site => site.Y)];
            yield return new PlotData(PlotKind.Particles, target.Name, target.Values, Truth: [], x, y);
        }
    }

    private static bool IsOther(Target target) => !Is(target.Name);
}
