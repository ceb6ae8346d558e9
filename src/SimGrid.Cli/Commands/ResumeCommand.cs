using SimGrid.Storage.Folders;

namespace SimGrid.Cli.Commands;

internal sealed class ResumeCommand : FolderCommand
{
    private readonly RunOptions _run;

    public ResumeCommand()
        : base("resume", "Continues the last run in a folder, from the folder alone.") => _run = new RunOptions(this);

    protected override async Task<ExitCode> Execute(Invocation call, ResultsFolder folder)
    {
        // Opened first so that a mistyped folder is not created, and again under the lock, when the study cannot change.
        if (!folder.IsMarked)
        {
            folder.Open().Dispose();
        }

        using var writer = FolderWriter.Lock(folder, note: call.Terminal.Note);
        StoredStudy study;
        using (var ledger = folder.Open())
        {
            study = ledger.Study;
        }

        using var plan = folder.Restore(study, call.Catalog);
        var request = _run.Request(call, plan, folder, study.Only, study.KeepsGoing);
        return await new StudyRun(request with { IsResumed = true }, writer, call.Terminal).Execute();
    }
}
