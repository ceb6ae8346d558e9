using System.Globalization;
using SimGrid.Scripts;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Summaries;

/// <param name="Level">The level of its intervals.</param>
public sealed record ResultMethod(string Label, double Level)
{
    /// <summary>Another name that it answers to, as one of several methods from a call does.</summary>
    public string? FullName { get; init; }
}

/// <summary>Fits to summarise, wherever they come from.</summary>
/// <param name="Scenarios">How many there are.</param>
/// <param name="Levels">A scenario's level index for each factor.</param>
/// <param name="Fits">The fits of a scenario and a method, in order of replication. Streams may be read side by side.</param>
public sealed record ResultSet(
    IReadOnlyList<Factor> Factors, IReadOnlyList<ResultMethod> Methods, int Scenarios, Func<int, int[]> Levels,
    Func<int, int, IEnumerable<StoredFit>> Fits)
{
    public NullValues Nulls { get; init; } = NullValues.Zero;

    /// <summary>The alpha that the study itself names, if any.</summary>
    public double? Alpha { get; init; }

    /// <summary>Its replications are the outer folds of one data set.</summary>
    public bool IsNested { get; init; }

    /// <summary>What the user calls a replication, given its number here.</summary>
    public Func<int, string> ReplicationName { get; init; } = number => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>What the fits of a scenario and a method saved.</summary>
    public Func<int, int, IEnumerable<(int Replication, SavedObject Saved)>> SavedObjects { get; init; } = (_, _) => [];

    /// <summary>Which of the folders a scenario is from, and its place there.</summary>
    public Func<int, (int Folder, int Scenario)> Origin { get; init; } = scenario => (0, scenario);

    public static ResultSet Of(StudyResults results)
    {
        var layout = results.Layout;
        var methods = layout.Methods.Zip(
            results.Methods,
            (entry, shown) => new ResultMethod(entry.Label, entry.IntervalLevel()) { FullName = shown.FullName });
        return new ResultSet(layout.Factors, [.. methods], layout.Scenarios.Count, layout.Levels, results.Fits)
        {
            Nulls = layout.Nulls ?? NullValues.Zero,
            Alpha = layout.Until?.Alpha,
            IsNested = layout.IsNested,
            SavedObjects = results.SavedObjects,
        };
    }

    /// <summary>The words that place something in a scenario; none if there is no grid.</summary>
    internal string At(int scenario) => Factors.Count > 0 ? $" at {Factor.Label(Factors, Levels(scenario))}" : "";
}
