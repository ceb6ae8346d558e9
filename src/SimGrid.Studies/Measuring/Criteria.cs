using SimGrid.Core;

namespace SimGrid.Studies.Measuring;

/// <summary>The values that <c>power</c> tests: one for each target that is named, and one for the rest.</summary>
public sealed record NullValues(double Usual, IReadOnlyDictionary<string, double> ByTarget)
{
    public static readonly NullValues Zero = new(0, new Dictionary<string, double>());

    public double Of(string target) => ByTarget.GetValueOrDefault(target, Usual);
}

/// <summary>What a method's results are judged by.</summary>
/// <param name="Level">The level of its intervals, at which standard errors stand in if no fit gives one.</param>
public sealed record Criteria(double Level)
{
    /// <summary>A p-value below this rejects.</summary>
    public double Alpha { get; init; } = Scoring.Alpha;

    public NullValues Nulls { get; init; } = NullValues.Zero;
}
