using SimGrid.Core;
using SimGrid.Numerics.Chains;

namespace SimGrid.Models;

internal static class DrawTargets
{
    /// <summary>A vector target with the posterior mean, SD and interval of each element.</summary>
    public static Target Vector(string name, IReadOnlyList<string> elements, IReadOnlyList<DrawSummary> summaries) =>
        Target.Vector(name, elements, [.. summaries.Select(summary => summary.Mean)]) with
        {
            Se = [.. summaries.Select(summary => summary.Sd)],
            Lower = [.. summaries.Select(summary => summary.Lower)],
            Upper = [.. summaries.Select(summary => summary.Upper)],
        };
}
