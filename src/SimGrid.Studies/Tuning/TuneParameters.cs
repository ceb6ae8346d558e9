using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Studies.Scores;
using SimGrid.Studies.Searches;
using SimGrid.Studies.Splitting;

namespace SimGrid.Studies.Tuning;

public enum TuneKind
{
    Grid,
    Random,
    Ego,
}

public enum Direction
{
    Low,
    High,
}

/// <summary>The keys that stand in place of a tuned parameter's value, beside <c>with</c>.</summary>
public sealed record TuneParameters : FoldParameters
{
    [Parameter("Try each of 'values', sample at random, or search by efficient global optimisation.")]
    public TuneKind? Tune { get; init; }

    [Parameter("The list of candidates, of any type.")]
    public Node? Values { get; init; }

    [Parameter("For grid: whether one call of a fold takes all the values, and predicts for each.")]
    public bool Path { get; init; }

    [Parameter("The lower end of a range.")]
    public double? Lower { get; init; }

    [Parameter("The upper end of a range.")]
    public double? Upper { get; init; }

    [Parameter("The scale on which a range is searched. By default linear for random, and by the range for ego.")]
    public RangeScale? Scale { get; init; }

    [Parameter("Whether a range has only whole numbers.")]
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "It is the key that users write.")]
    public bool Integer { get; init; }

    [Parameter(
        "mse (the default), mae, deviance, log_loss, brier, auc, error or pinball; a figure that the method reports; "
        + "or { function: NAME }.")]
    public Node? Score { get; init; }

    [Parameter("Which way a figure or a function of your own is better.")]
    public Direction? Better { get; init; }

    [Parameter("For pinball: the quantile that is predicted.", Above = 0, Below = 1)]
    public double? Quantile { get; init; }

    [Parameter("For deviance: the family, where neither the response nor the method's own 'family' shows it.")]
    public DevianceFamily? Family { get; init; }

    [Parameter("best, or one_se for the simplest candidate within a standard error of the best.")]
    public string Rule { get; init; } = ChoiceRule.Best;

    [Parameter("Whether high or low values of this parameter make the simpler model.")]
    public Direction? Simpler { get; init; }

    [Parameter("For random and ego: stop after this many candidates.", AtLeast = 3, AtMost = 10_000)]
    public int MaxEvaluations { get; init; } = 30;

    [Parameter("For ego: how many candidates to propose at once.", AtLeast = 1, AtMost = 100)]
    public int Batch { get; init; } = 1;

    [Parameter(
        "For ego: stop when the expected improvement is below this share of the best score. By default 0, or 0.0001 for a range "
        + "that may widen.",
        AtLeast = 0)]
    public double? Tolerance { get; init; }

    [Parameter("For ego: lets the range widen tenfold at a time, up to this, until the score has risen.")]
    public double? MaxUpper { get; init; }

    [Parameter("For a range that may widen: the score at its upper end must be this multiple of that at the lower.", AtLeast = 1)]
    public double Rise { get; init; } = 1.1;
}
