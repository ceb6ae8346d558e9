using System.CommandLine;
using SimGrid.Cli.Output;
using SimGrid.Scripts;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

/// <summary>The options of every command that runs, or would run, a study.</summary>
internal sealed class RunOptions
{
    public const int MostWorkers = 1024;

    private readonly Option<string> _workers;
    private readonly Option<bool> _retryFailed;
    private readonly Option<bool> _recomputeVersions;
    private readonly Option<bool> _keepGoing;
    private readonly Option<string> _progress;
    private readonly Option<bool> _detach;
    private readonly Option<string> _tls;
    private readonly ClusterOption _cluster;
    private readonly HeadOptions _head;

    public RunOptions(SimGridCommand command)
    {
        _workers = command.Takes<string>(
            "--workers", "N", "Fits to run at once on this machine. By default one for each core. With --listen it may be 0.");
        _retryFailed = command.Takes<bool>("--retry-failed", null, "Runs failed and timed-out fits again, on the same data.");
        _recomputeVersions = command.Takes<bool>(
            "--recompute-versions", null,
            "Computes again the fits that ran under other versions of R, Python or their packages.");
        _keepGoing = command.Takes<bool>(
            "--keep-going", null,
            $"Runs every fit, even of a method whose first {SetAsideRule.Replications} in a scenario all fail alike, or of a "
            + "generator that repeats its draws.");
        _progress = command.Takes<string>(
            "--progress", "bar|lines|none", "How progress is shown. By default a bar on a terminal, and lines elsewhere.");
        _head = new HeadOptions(command);
        _cluster = new ClusterOption(command);
        _detach = command.Takes<bool>("--detach", null, "Leaves the study running on the cluster.");
        _tls = ClusterOption.AddTls(command);
    }

    /// <param name="keptGoing">The run that this one continues had <c>--keep-going</c>.</param>
    public RunRequest Request(
        Invocation call, Plan plan, ResultsFolder folder, IReadOnlyList<string> only, bool keptGoing = false)
    {
        var remote = _cluster.IsGiven(call);
        if (remote)
        {
            call.Refuse([_workers], "on a cluster, give this to 'simgrid worker'");
            call.Refuse(_head.All, "this makes a cluster for one run, so it does not go with --cluster");
        }
        else
        {
            call.Refuse([_detach, _tls], "this needs --cluster");
        }

        // A login node is no place to compute.
        var head = _head.Request(call, folder);
        var usualWorkers = head?.Slurm is null ? Environment.ProcessorCount : 0;
        var workers = call.Count(_workers, MostWorkers, least: head is null ? 1 : 0) ?? usualWorkers;
        var renewal = new Renewal(plan.CurrentVersions)
        {
            CurrentRead = CurrentRead,
            RetryFailed = call.Get(_retryFailed),
            RecomputeVersions = call.Get(_recomputeVersions),
            KeepGoing = keptGoing || call.Get(_keepGoing),
        };
        var usualProgress = call.Terminal.IsInteractive ? ProgressStyle.Bar : ProgressStyle.Lines;
        var conditions = MethodNames.InConditions(only, plan.Layout, folder);
        return new RunRequest(plan, folder, conditions, Selection.Only(plan.Layout, conditions), workers, renewal)
        {
            Cluster = remote ? ClusterOf(call) : null,
            Head = head,
            Progress = call.Choice<ProgressStyle>(_progress) ?? usualProgress,
        };

        // Workers may have a variable that this machine lacks.
        string? CurrentRead(string name)
        {
            var now = plan.OutsideReads.Fingerprint(name);
            var isLacking = now == OutsideReads.Unset && name.StartsWith("variable ", StringComparison.Ordinal);
            return isLacking && (remote || workers == 0) ? null : now;
        }
    }

    private ClusterRequest ClusterOf(Invocation call) =>
        new(_cluster.Address(call), ClusterOption.Tls(call, _tls), call.Get(_detach));
}
