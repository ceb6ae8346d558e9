namespace SimGrid.Studies.Searches;

/// <summary>A candidate's loss: its score, negated where higher is better. The loss is null if its fits failed.</summary>
/// <param name="Variance">Of the loss, from the spread over repeats; null with one repeat.</param>
internal sealed record Evaluation(double[] Values, double? Loss, double? Variance)
{
    /// <summary>The standard error of the loss, from the spread over folds.</summary>
    public double Se { get; init; }
}

/// <summary>Chooses candidates. A pure state machine: told the same losses, it asks for the same values.</summary>
internal interface ITuner
{
    /// <summary>What the user should know about how the search went.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// Candidates that can be evaluated side by side, given all evaluations so far; none when the search is over.
    /// </summary>
    IReadOnlyList<double[]> Ask(IReadOnlyList<Evaluation> told);
}

internal sealed class GridTuner(IReadOnlyList<double[]> candidates) : ITuner
{
    public IReadOnlyList<string> Warnings => [];

    public IReadOnlyList<double[]> Ask(IReadOnlyList<Evaluation> told) => told.Count == 0 ? candidates : [];
}
