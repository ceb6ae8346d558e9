using SimGrid.Studies.Searches;

namespace SimGrid.Studies.Tuning;

/// <summary>Chooses among the candidates that have been scored.</summary>
/// <param name="IsOneSe">Any within a standard error of the best is as good (Breiman, Friedman, Olshen and Stone 1984).</param>
/// <param name="Simpler">The dimensions that say which of those to take, the weightiest first.</param>
internal sealed record ChoiceRule(bool IsOneSe, IReadOnlyList<(int Dimension, Direction Way)> Simpler)
{
    public const string Best = "best", OneSe = "one_se";

    private const double Rounding = 1e-14;

    /// <summary>Among equals the better, and then the first; null if all failed.</summary>
    /// <param name="areMeans">The losses are means over folds, so equal ones may differ by the order of their sums.</param>
    public Evaluation? Choose(IEnumerable<Evaluation> told, bool areMeans)
    {
        var scored = told.Where(each => each.Loss is not null).ToList();
        var least = scored.Min(each => each.Loss);
        var tied = least + (areMeans ? Rounding * Math.Abs(least ?? 0) : 0);
        if (SimplestWithin(tied) is not { } best)
        {
            return null;
        }

        return IsOneSe ? SimplestWithin(best.Loss + best.Se) : best;

        Evaluation? SimplestWithin(double? most)
        {
            var ordered = scored.Where(each => each.Loss <= most).OrderBy(_ => 0);
            foreach (var (dimension, way) in Simpler)
            {
                ordered = ordered.ThenBy(each => way == Direction.Low ? each.Values[dimension] : -each.Values[dimension]);
            }

            return ordered.ThenBy(each => each.Loss > tied ? each.Loss : tied).FirstOrDefault();
        }
    }
}
