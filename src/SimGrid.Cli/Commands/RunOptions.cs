using System.CommandLine;
using SimGrid.Results;
using SimGrid.Studies;

namespace SimGrid.Cli.Commands;

/// <summary>A checked study, and how and where to run it.</summary>
internal sealed record RunRequest(
    Plan Plan, ResultsFolder Folder, IReadOnlyList<string> Only, Selection Selection, int Workers, bool RetryFailed)
{
    public bool Rename { get; init; }

    /// <summary>The name that a study already in the folder must have; null for any.</summary>
    public string? Owner => Rename ? null : Plan.Layout.Name;

    /// <summary>Sets the study against what the folder holds now.</summary>
    public StudyChanges Compare()
    {
        using var ledger = Folder.TryOpen();
        Folder.CheckOwner(ledger?.Study, Owner);
        return new StudyChanges(Plan.Layout, Selection, ledger, RetryFailed);
    }
}

/// <summary>The options of every command that runs, or would run, a study.</summary>
internal sealed class RunOptions
{
    private const int MostWorkers = 1024;

    private readonly Option<string> _workers = new("--workers")
    {
        HelpName = "N",
        Description = "Fits to run at once. By default one for each core.",
    };
    private readonly Option<bool> _retryFailed = new("--retry-failed")
    {
        Description = "Runs failed and timed-out fits again, on the same data.",
    };

    public RunOptions(Command command)
    {
        command.Add(_workers);
        command.Add(_retryFailed);
    }

    public RunRequest Request(Invocation call, Plan plan, ResultsFolder folder, IReadOnlyList<string> only) => new(
        plan, folder, only, Selection.Only(plan.Layout, only), call.Count(_workers, MostWorkers) ?? Environment.ProcessorCount,
        call.Get(_retryFailed));
}
