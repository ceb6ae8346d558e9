using SimGrid.Storage.Cluster;

namespace SimGrid.Cli;

/// <summary>Takes passwords out of a command line before it is parsed, so that no message can repeat one.</summary>
internal sealed class Passwords
{
    private const string Option = "--cluster";

    private readonly Dictionary<string, string> _whole = [];

    public Passwords(string[] arguments) =>
        Arguments = [.. arguments.Select((argument, index) => Clean(argument, arguments.ElementAtOrDefault(index - 1)))];

    public string[] Arguments { get; }

    /// <summary>An argument as it was typed.</summary>
    public string Reveal(string argument) => _whole.GetValueOrDefault(argument, argument);

    private string Clean(string argument, string? previous)
    {
        const string Joined = Option + "=";
        if (argument.StartsWith(Joined, StringComparison.Ordinal))
        {
            return Joined + Hide(argument[Joined.Length..]);
        }

        var mayBeUrl = previous == Option || argument.Contains("://", StringComparison.Ordinal);
        return mayBeUrl ? Hide(argument) : argument;
    }

    private string Hide(string text)
    {
        var hidden = ClusterAddress.WithoutPassword(text);
        _whole[hidden] = text;
        return hidden;
    }
}
