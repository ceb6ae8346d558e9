using SimGrid.Grains.Hosting;
using SimGrid.Storage.Folders;

namespace SimGrid.Cli.Commands;

internal sealed class RunCommand() : StudyCommand("run", "Runs a study, or continues it, and prints its summary.")
{
    protected override void WhileScriptsLoad() => LocalRun.Preload();

    protected override async Task<ExitCode> Execute(Invocation call, RunRequest request)
    {
        using var writer = FolderWriter.Lock(request.Folder, request.Owner, call.Terminal.Note);
        return await new StudyRun(request, writer, call.Terminal).Execute();
    }
}
