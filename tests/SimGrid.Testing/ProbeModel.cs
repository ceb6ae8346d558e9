using SimGrid.Core;
using SimGrid.Studies.Parameters;

namespace SimGrid.Testing;

public enum ProbeFault
{
    None,
    Throw,
    NotFinite,
    Overflow,
    Endless,

    /// <summary>Throws when the first response is above the intercept, as about half are.</summary>
    Sometimes,
}

public sealed record ProbeParameters
{
    [Parameter("What goes wrong.")]
    public ProbeFault Fault { get; init; }

    [Parameter("Added to the estimate.")]
    public double Shift { get; init; }

    [Parameter("Length of the vector target.", AtLeast = 0)]
    public int Elements { get; init; }

    [Parameter("Milliseconds that the fit sleeps.", AtLeast = 0)]
    public int Sleep { get; init; }
}

/// <summary>A model that reports what the runner gave it, counts its fits, and fails on request.</summary>
public sealed class ProbeModel : Model<ProbeParameters>
{
    private int _starts;

    public override string Name => "probe";

    public override int Version => Edition;

    public override string Summary => "Reports its data and its random stream.";

    public override IReadOnlyList<TargetDescription> Targets { get; } = [new("slope", "The first response, shifted.")];

    public int Edition { get; set; } = 1;

    /// <summary>Makes every fit throw, as a fault outside the study would.</summary>
    public bool Broken { get; set; }

    /// <summary>The fits started since the last call.</summary>
    public int TakeStarts() => Interlocked.Exchange(ref _starts, 0);

    public override DataRoles Needs(ProbeParameters parameters) => DataRoles.None;

    public override IChain Start(DataSet data, ProbeParameters parameters, FitContext context)
    {
        Interlocked.Increment(ref _starts);
        Thread.Sleep(parameters.Sleep);
        var first = data.Rows.Response[0];
        if (Broken || parameters.Fault == ProbeFault.Throw || (parameters.Fault == ProbeFault.Sometimes && first > 1))
        {
            throw new InvalidOperationException("the probe broke");
        }

        var estimate = parameters.Fault switch
        {
            ProbeFault.NotFinite => double.NaN,
            ProbeFault.Overflow => 1e200,
            _ => first + parameters.Shift,
        };
        var vector = Target.Vector("vector", new NumberedLabels(parameters.Elements), new double[parameters.Elements]);
        var result = new FitResult([Target.Scalar("slope", estimate), vector])
        {
            Figures = [new("draw", context.Random.Uniform())],
        };
        return parameters.Fault == ProbeFault.Endless ? new EndlessChain() : new FinishedChain(result);
    }

    private sealed class EndlessChain : IChain
    {
        public bool Advance() => Thread.Yield() || true;

        public FitResult Finish() => throw new InvalidOperationException("It never ends.");

        public void Save(BinaryWriter writer)
        {
        }

        public void Restore(BinaryReader reader)
        {
        }
    }
}
