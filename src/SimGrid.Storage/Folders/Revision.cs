namespace SimGrid.Storage.Folders;

/// <summary>One form of the study that was run into a folder.</summary>
/// <param name="Number">From 1, in the order in which they were run.</param>
/// <param name="Date">When it was first run; null for what a folder held before format 3.</param>
/// <param name="Changes">How it differs from the revision before it.</param>
public sealed record Revision(int Number, DateTimeOffset? Date, IReadOnlyList<string> Changes);
