namespace SimGrid.Scripts;

/// <summary>The functions that a script may define.</summary>
public static class Functions
{
    public const string Prepare = "prepare";
    public const string Generate = "generate";
    public const string Fit = "fit";
    public const string Summarise = "summarise";

    /// <summary>Stands for <see cref="Summarise"/> in a script that lacks that.</summary>
    public const string Summarize = "summarize";

    internal static bool Summarises(string function) => function is Summarise or Summarize;
}
