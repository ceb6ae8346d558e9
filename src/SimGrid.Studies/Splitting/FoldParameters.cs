using SimGrid.Core;
using SimGrid.Inputs.Documents;

namespace SimGrid.Studies.Splitting;

/// <summary>The keys that say how folds are drawn, in a tuning or under <c>outer</c>.</summary>
public record FoldParameters
{
    [Parameter("The number of folds, by default 10. In a tuning also a column of fold numbers, or { function: NAME }.")]
    public Node? Folds { get; init; }

    [Parameter("Repeats, each with new folds. By default 1, or 5 for ego on random folds.", AtLeast = 1, AtMost = 1000)]
    public int? Repeats { get; init; }

    [Parameter("A column of groups, each of which stays whole in one fold.")]
    public string? Group { get; init; }

    [Parameter("A column whose values each fold gets its share of. By default the response, where classes are scored.")]
    public string? Stratify { get; init; }

    [Parameter("A column of times. Each fold fits the past and predicts what follows.")]
    public string? Order { get; init; }

    [Parameter("Whether each fold holds out a connected block of regions.")]
    public bool Blocks { get; init; }
}
