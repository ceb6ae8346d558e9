using System.CommandLine;
using System.Text.Json;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;

namespace SimGrid.Cli.Commands;

/// <summary>Lets the R and Python packages expand a folder or a glob of <c>depends</c> as a study file does.</summary>
internal sealed class FilesCommand : SimGridCommand
{
    private readonly Option<string> _pattern;

    public FilesCommand()
        : base("files", "Prints, as a JSON list, the files that a folder or a glob stands for in the working directory.")
    {
        _pattern = Takes<string>("--pattern", "GLOB", "");
        _pattern.Required = true;
        Hidden = true;
    }

    public override Task<ExitCode> Execute(Invocation call)
    {
        var files = FilePattern.Files(Directory.GetCurrentDirectory(), call.Get(_pattern)!, new Place("depends"));
        call.Terminal.Out.WriteLine(JsonSerializer.Serialize(files));
        return Task.FromResult(ExitCode.Done);
    }
}
