using System.Diagnostics;
using SimGrid.Core;
using SimGrid.Studies.Parameters;

namespace SimGrid.Rig;

public sealed record NapParameters
{
    [Parameter("Milliseconds that a fit sleeps.", AtLeast = 0)]
    public int Sleep { get; init; }

    [Parameter("A fit whose first response is above this kills its process.")]
    public double? KillsAbove { get; init; }
}

/// <summary>Stands in for a fit that takes time but no processor, or for one that crashes.</summary>
internal sealed class NapModel : Model<NapParameters>
{
    public override string Name => "nap";

    public override int Version => 1;

    public override string Summary => "Sleeps, and reports when.";

    public override IReadOnlyList<TargetDescription> Targets { get; } = [new("first", "The first response.")];

    public override DataRoles Needs(NapParameters parameters) => DataRoles.None;

    public override IChain Start(DataSet data, NapParameters parameters, FitContext context)
    {
        var first = data.Rows.Response[0];
        var began = (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;
        if (first > parameters.KillsAbove)
        {
            Process.GetCurrentProcess().Kill();
        }

        if (parameters.Sleep > 0)
        {
            Thread.Sleep(parameters.Sleep);
        }

        return new FinishedChain(new FitResult([Target.Scalar("first", first)]) { Figures = [new("began", began)] });
    }
}
