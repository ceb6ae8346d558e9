using SimGrid.Storage.Cluster;

namespace SimGrid.Cli;

/// <summary>Takes passwords out of a command line before it is parsed, so that no message can repeat one.</summary>
internal sealed class Passwords
{
    private const string Option = "--cluster";

    private readonly Dictionary<string, string> _whole = [];

    public Passwords(string[] arguments) => Arguments = [.. arguments.Select((argument, index) =>
        argument.StartsWith(Option + "=", StringComparison.Ordinal) ? $"{Option}={Hide(argument[(Option.Length + 1)..])}"
        : argument.Contains("://", StringComparison.Ordinal) || (index > 0 && arguments[index - 1] == Option) ? Hide(argument)
        : argument)];

    public string[] Arguments { get; }

    /// <summary>An argument as it was typed.</summary>
    public string Reveal(string argument) => _whole.GetValueOrDefault(argument, argument);

    private string Hide(string text)
    {
        var hidden = ClusterAddress.WithoutPassword(text);
        _whole[hidden] = text;
        return hidden;
    }
}
