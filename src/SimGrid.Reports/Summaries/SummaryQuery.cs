using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Summaries;

/// <summary>Which vectors are summarised element by element.</summary>
public enum ElementView
{
    /// <summary>None.</summary>
    Pooled,

    /// <summary>The short ones with named elements, and as a whole too.</summary>
    ShortNamed,

    /// <summary>All, in place of the whole.</summary>
    Each,
}

/// <summary>What to summarise. An empty list means everything.</summary>
public sealed record SummaryQuery
{
    public const string ElementName = "element";

    /// <summary>The factors to keep apart; the others are pooled. Methods are always kept apart.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    public IReadOnlyList<string> Targets { get; init; } = [];

    public IReadOnlyList<string> Metrics { get; init; } = [];

    /// <summary>The method that the others are compared with.</summary>
    public string? Reference { get; init; }

    /// <summary>Metrics to leave out although none are named.</summary>
    public IReadOnlyList<string> Without { get; init; } = [];

    /// <summary>The best are marked, and of a flag only its rate is shown.</summary>
    public bool IsForPeople { get; init; }

    public ElementView Elements { get; init; }

    /// <summary>That of <c>rejection</c>; null for the usual one.</summary>
    public double? Alpha { get; init; }

    /// <summary>What <c>power</c> tests, in place of the study's own values.</summary>
    public NullValues? Nulls { get; init; }

    /// <summary>Each measure is of the replications in which every method has it.</summary>
    public bool IsComplete { get; init; }

    /// <summary>Gives measures of the user's own; null if there is none.</summary>
    public SummaryScript? Script { get; init; }

    /// <summary>The most values of elements that are in memory at once. More take further passes over the fits.</summary>
    public int MostElementRows { get; init; } = 3_000_000;

    internal bool Wants(string target) => Targets.Count == 0 || Targets.Contains(target);
}
