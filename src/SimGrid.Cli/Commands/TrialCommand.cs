using SimGrid.Grains;

namespace SimGrid.Cli.Commands;

/// <summary>What a worker starts to run a suspect job apart from itself. It is no part of the public command line.</summary>
internal sealed class TrialCommand : SimGridCommand
{
    public const string Word = "worker-trial";

    private readonly ClusterOption _cluster;

    public TrialCommand()
        : base(Word, "") => (_cluster, Hidden) = (new ClusterOption(this), true);

    public override async Task<ExitCode> Execute(Invocation call)
    {
        using var interruption = new Interruption();
        await Trial.Run(_cluster.Address(call), call.Catalog, Console.In, interruption.Token);
        return ExitCode.Done;
    }
}
