using System.CommandLine;
using System.Diagnostics;
using SimGrid.Grains.Cluster;
using SimGrid.Storage.Cluster;

namespace SimGrid.Cli.Commands;

internal sealed class CancelCommand : SimGridCommand
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    private readonly Argument<string> _study;
    private readonly ClusterOption _cluster;

    public CancelCommand()
        : base("cancel", "Stops a study on a cluster. What it has done is kept.")
    {
        _study = Needs("STUDY", "The study's name, or its results folder.");
        _cluster = new ClusterOption(this);
    }

    /// <summary>Returns when the workers have checkpointed their fits, or have had the time to.</summary>
    public static void Stop(ClusterDatabase database, ClusterStudy study)
    {
        new ClusterStudies(database).Stop(study.Run);
        var clock = Stopwatch.StartNew();
        var members = new Membership(new DatabaseMembers(database));
        while (clock.Elapsed < LongestWait && members.Live().Exists(worker => worker.Runs.Contains(study.Run)))
        {
            Thread.Sleep(100);
        }
    }

    public override Task<ExitCode> Execute(Invocation call)
    {
        using var database = _cluster.Connect(call);
        var study = new ClusterStudies(database).Get(NamedStudy.Of(call.Get(_study)).Name);
        Stop(database, study);
        call.Terminal.Note(study.State == StudyState.Running
            ? $"Stopped {study.Name}. Its results and checkpoints are kept; run it again to continue."
            : $"{study.Name} is not running.");
        return Task.FromResult(ExitCode.Done);
    }
}
