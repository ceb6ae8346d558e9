using SimGrid.Core;

namespace SimGrid.Models;

/// <summary>The one rule for <c>iterations</c>, <c>burn_in</c> and <c>thin</c> in every sampler.</summary>
internal static class ChainLength
{
    /// <param name="leastDraws">What the model's summaries need of each chain.</param>
    public static IEnumerable<ParameterProblem> Check(int iterations, int burnIn, int thin, int leastDraws)
    {
        if (burnIn >= iterations)
        {
            return [new("burn_in", "iterations includes burn_in, so burn_in must be smaller")];
        }

        var kept = (iterations - burnIn) / thin;
        if (kept < leastDraws)
        {
            var key = thin > 1 ? "thin" : "iterations";
            return [new(key, $"a chain keeps {kept} draws after burn_in and thin, and needs at least {leastDraws}")];
        }

        return [];
    }
}
