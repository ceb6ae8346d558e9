namespace SimGrid.Scripts;

/// <summary>Something about a script that its author should know, since it may make numbers wrong or lose some.</summary>
public sealed record Finding(string Kind, string Text)
{
    /// <summary>The kind that stops a run: a generator draws the same random numbers in different replications.</summary>
    public const string RepeatedDraws = "repeated draws";
}
