using System.CommandLine;
using SimGrid.Storage.Folders;

namespace SimGrid.Cli.Commands;

/// <summary>A command that works on a results folder.</summary>
internal abstract class FolderCommand : SimGridCommand
{
    private readonly Argument<string> _folder;

    protected FolderCommand(string name, string description)
        : base(name, description) => _folder = Needs("DIR", "The results folder.");

    public sealed override Task<ExitCode> Execute(Invocation call) => Execute(call, call.Folder(call.Get(_folder)));

    protected abstract Task<ExitCode> Execute(Invocation call, ResultsFolder folder);
}
