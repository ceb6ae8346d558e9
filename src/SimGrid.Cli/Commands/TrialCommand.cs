using System.CommandLine;
using SimGrid.Grains.Cluster;
using SimGrid.Grains.Heads;

namespace SimGrid.Cli.Commands;

/// <summary>What a worker starts to run a suspect job apart from itself. It is no part of the public command line.</summary>
internal sealed class TrialCommand : SimGridCommand
{
    public const string Word = "worker-trial";
    public const string AllowCode = "--allow-code";

    private readonly ClusterOption _cluster;
    private readonly Option<bool> _allowCode;
    private readonly Option<string> _join;

    public TrialCommand()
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
            ? Trial.Run(Ticket.ReadValid(ticket), catalog, Console.In, interruption.Token)
            : Trial.Run(_cluster.Address(call), catalog, Console.In, interruption.Token));
        return ExitCode.Done;
    }
}
