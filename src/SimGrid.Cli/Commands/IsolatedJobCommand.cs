using System.CommandLine;
using SimGrid.Grains.Cluster;
using SimGrid.Grains.Heads;

namespace SimGrid.Cli.Commands;

/// <summary>What a worker starts for a job that may crash its process. It is no part of the public command line.</summary>
internal sealed class IsolatedJobCommand : SimGridCommand
{
    public const string Word = "worker-isolated-job";
    public const string AllowCode = "--allow-code";

    private readonly ClusterOption _cluster;
    private readonly Option<bool> _allowCode;
    private readonly Option<string> _join;

    public IsolatedJobCommand()
        : base(Word, "")
    {
        _cluster = new ClusterOption(this);
        _allowCode = Takes<bool>(AllowCode, null, "");
        _join = Takes<string>(WorkerCommand.Join, null, "");
        Hidden = true;
    }

    public override async Task<ExitCode> Execute(Invocation call)
    {
        using var interruption = new Interruption();
        var catalog = call.Catalog with { AllowsCode = call.Get(_allowCode) };
        await (call.Get(_join) is { } ticket
            ? IsolatedJob.Run(Ticket.ReadValid(ticket), catalog, Console.In, interruption.Token)
            : IsolatedJob.Run(_cluster.Address(call), catalog, Console.In, interruption.Token));
        return ExitCode.Done;
    }
}
