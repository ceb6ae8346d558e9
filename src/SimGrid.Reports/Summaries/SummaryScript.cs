using SimGrid.Studies.Summarising;

namespace SimGrid.Reports.Summaries;

/// <summary>The script that gives a summary its own measures.</summary>
/// <param name="Name">Its file, for messages.</param>
/// <param name="Summarise">
/// Takes a scenario of the <see cref="ResultSet"/>, some of its fits and the wanted measures. Null if the script cannot run here.
/// </param>
public sealed record SummaryScript(string Name, Func<int, IReadOnlyList<ResultRow>, IReadOnlyList<string>, OwnSummary>? Summarise)
{
    /// <summary>What the reader must know of it, such as which copy was used or why it cannot run.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Whether the fits that it is given must hold their saved objects.</summary>
    public bool TakesSaved { get; init; }
}
