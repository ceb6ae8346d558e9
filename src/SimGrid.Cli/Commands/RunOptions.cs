using System.CommandLine;
using SimGrid.Grains.Cluster;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

/// <summary>A checked study, and how and where to run it.</summary>
internal sealed record RunRequest(
    Plan Plan, ResultsFolder Folder, IReadOnlyList<string> Only, Selection Selection, int Workers, bool RetryFailed)
{
    public bool Rename { get; init; }

    /// <summary>Null for a run on this machine.</summary>
    public ClusterRequest? Cluster { get; init; }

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

internal sealed record ClusterRequest(ClusterAddress Address, Certificates? Tls, bool Detach);

/// <summary>The options of every command that runs, or would run, a study.</summary>
internal sealed class RunOptions
{
    public const int MostWorkers = 1024;

    private readonly Option<string> _workers = new("--workers")
    {
        HelpName = "N",
        Description = "Fits to run at once. By default one for each core.",
    };
    private readonly Option<bool> _retryFailed = new("--retry-failed")
    {
        Description = "Runs failed and timed-out fits again, on the same data.",
    };
    private readonly Option<bool> _detach = new("--detach") { Description = "Leaves the study running on the cluster." };
    private readonly Option<string> _tls = ClusterOption.TlsOption();
    private readonly ClusterOption _cluster;

    public RunOptions(Command command)
    {
        command.Add(_workers);
        command.Add(_retryFailed);
        _cluster = new ClusterOption(command);
        command.Add(_detach);
        command.Add(_tls);
    }

    public RunRequest Request(Invocation call, Plan plan, ResultsFolder folder, IReadOnlyList<string> only)
    {
        var remote = _cluster.IsGiven(call);
        if (Array.Find<Option>(remote ? [_workers] : [_detach, _tls], call.Has) is { } misplaced)
        {
            throw new InputException(
                new Place(misplaced.Name), remote ? "on a cluster, give this to 'simgrid worker'" : "this needs --cluster");
        }

        var workers = call.Count(_workers, MostWorkers) ?? Environment.ProcessorCount;
        return new RunRequest(plan, folder, only, Selection.Only(plan.Layout, only), workers, call.Get(_retryFailed))
        {
            Cluster =
                remote ? new ClusterRequest(_cluster.Address(call), ClusterOption.Tls(call, _tls), call.Get(_detach)) : null,
        };
    }
}
