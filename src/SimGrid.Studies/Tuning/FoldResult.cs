using System.Text.Json;
using System.Text.Json.Serialization;
using SimGrid.Studies.Fitting;

namespace SimGrid.Studies.Tuning;

/// <summary>One tuning fit: a candidate on a fold, or on all rows when a figure scores it. Numbers start from 1.</summary>
/// <param name="Step">That of the candidate, or of the first on its path.</param>
public sealed record FoldTask(int Step, double[] Values, int Repeat, int Fold)
{
    /// <summary>It fits nothing, and its score is the number of folds that the data have.</summary>
    public bool Counts => Fold == 0;
}

/// <summary>A fold as it is stored. One that succeeded has a score.</summary>
/// <param name="Message">The cause of a failure. A success has here its <see cref="FoldDetails"/> as JSON, if it has any.</param>
public sealed record FoldResult(FitStatus Status, double Seconds, double? Score, string? Message = null)
{
    internal static FoldResult Of(double seconds, double score, FoldDetails details) => new(
        FitStatus.Ok, seconds, score, details.IsEmpty ? null : JsonSerializer.Serialize(details, FoldJson.Default.FoldDetails));

    internal FoldDetails Details() =>
        Status == FitStatus.Ok && Message is not null
            ? JsonSerializer.Deserialize(Message, FoldJson.Default.FoldDetails)!
            : new([]);
}

internal sealed record FoldDetails(IReadOnlyList<string> Warnings)
{
    /// <summary>For each value of a path, its score; null where that is not finite.</summary>
    public double?[]? Scores { get; init; }

    /// <summary>The rows that a path's fold held out.</summary>
    public int? Rows { get; init; }

    [JsonIgnore]
    public bool IsEmpty => Warnings.Count == 0 && Scores is null;
}

[JsonSourceGenerationOptions(DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(FoldDetails))]
internal sealed partial class FoldJson : JsonSerializerContext;

/// <summary>A row of the <c>tuning</c> table. Repeat and fold are null when a figure is the score.</summary>
/// <param name="Candidate">NaN where the value is no number.</param>
public sealed record TuningRow(string Parameter, int Step, double Candidate, int? Repeat, int? Fold, double? Score, bool Chosen)
{
    /// <summary>The value, if it is no number.</summary>
    public string? Category { get; init; }
}

/// <summary>How a tuning ended.</summary>
/// <param name="Choice">Null unless it succeeded.</param>
/// <param name="Record">Its status, time, warnings and rows, which become part of its fit's.</param>
public sealed record TuningOutcome(double[]? Choice, FitRecord Record);
