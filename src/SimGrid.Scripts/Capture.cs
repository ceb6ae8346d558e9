namespace SimGrid.Scripts;

/// <summary>Asks the hosts to write each call of <c>fit</c> to a file just before it: its arguments and random state.</summary>
/// <param name="SkipsCall">The call then fails without being made.</param>
public sealed record Capture(string File, bool SkipsCall);
