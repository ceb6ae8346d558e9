namespace SimGrid.Scripts;

/// <summary>Something about a script that its author should know, since it may make numbers wrong or lose some.</summary>
public sealed record Finding(string Kind, string Text);
