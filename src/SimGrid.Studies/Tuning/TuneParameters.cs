using SimGrid.Core;
using SimGrid.Studies.Parameters;

namespace SimGrid.Studies.Tuning;

public enum TuneKind
{
    Grid,
    Ego,
}

/// <summary>The keys that stand in place of a tuned parameter's value, beside <c>with</c>.</summary>
public sealed record TuneParameters
{
    internal const string CrossValidation = "cv";

    [Parameter("Try each of 'values', or search by efficient global optimisation.")]
    public TuneKind? Tune { get; init; }

    [Parameter("For grid: the candidates.")]
    public IReadOnlyList<double> Values { get; init; } = [];

    [Parameter("cv, the cross-validated mean squared error of prediction, or a figure that the model reports.")]
    public string Score { get; init; } = CrossValidation;

    [Parameter("Folds of the cross-validation, drawn within each region.", AtLeast = 2, AtMost = 10_000)]
    public int Folds { get; init; } = 10;

    [Parameter(
        "Repeats of the cross-validation, each with new folds. By default 5 for ego and 1 for grid.", AtLeast = 1, AtMost = 1000)]
    public int? Repeats { get; init; }

    [Parameter("For ego: the lower end of the search. By default 0, or the parameter's least value if that is higher.")]
    public double? Lower { get; init; }

    [Parameter("For ego: the first upper end. Its distance from 'lower' grows tenfold until the score has risen.")]
    public double Upper { get; init; } = 50;

    [Parameter("For ego: the cap on that growth. By default four steps of it.")]
    public double? MaxUpper { get; init; }

    [Parameter("For ego: the score at the upper end must be this multiple of the score at the lower.", AtLeast = 1)]
    public double Rise { get; init; } = 1.1;

    [Parameter("For ego: stop when the expected improvement is below this share of the best score.", AtLeast = 0)]
    public double Tolerance { get; init; } = 1e-4;

    [Parameter("For ego: stop after this many candidates.", AtLeast = 3, AtMost = 100)]
    public int MaxEvaluations { get; init; } = 30;
}
