namespace SimGrid.Models.Monotone;

/// <summary>
/// What the scaled prior adds to the paper's, so that a further point costs less the more of them the surface already needs.
/// A process with n points gets the factor n! / δmaxⁿ, which makes n geometric before the levels are made monotone. In a
/// process of one covariate they are monotone with the chance 1 / n!, and a second n! makes up for that.
/// </summary>
internal static class CountPrior
{
    public static double Ratio(StepSurface surface, in Move move, float top)
    {
        // No process has the empty subset.
        var gained = move.Adds && !move.Merges ? move.Added.Subset : 0;
        var lost = move.Removes && !move.Splits ? surface.Points[move.Removed].Subset : 0;
        return gained == lost ? 1 : Weight(gained, surface.CountIn(gained) + 1, top) / Weight(lost, surface.CountIn(lost), top);
    }

    // The factor of a process's nth point.
    private static double Weight(int subset, double n, float top) => subset == 0 ? 1 : (int.IsPow2(subset) ? n * n : n) / top;
}
