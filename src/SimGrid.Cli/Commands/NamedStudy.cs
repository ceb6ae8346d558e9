using SimGrid.Storage.Folders;

namespace SimGrid.Cli.Commands;

/// <summary>The study that an argument means: the one in a results folder, or else the one of that name.</summary>
/// <param name="Folder">The results folder, if the argument is one.</param>
internal sealed record NamedStudy(string Name, string? Folder)
{
    public static NamedStudy Of(string argument)
    {
        using var ledger = Directory.Exists(argument) ? new ResultsFolder(argument).TryOpen() : null;
        return ledger is null ? new NamedStudy(argument, Folder: null) : new NamedStudy(ledger.Study.Layout.Name, argument);
    }
}
