using System.Collections.Concurrent;
using SimGrid.Core;
using SimGrid.Numerics.Random;
using SimGrid.Studies.Parameters;

namespace SimGrid.Testing;

public sealed record RidgeParameters
{
    [Parameter("The penalty on the slope.", AtLeast = 0)]
    public double Penalty { get; init; }

    [Parameter("Added to every prediction.")]
    public int Offset { get; init; }

    [Parameter("Steps of the chain.", AtLeast = 0)]
    public int Steps { get; init; }

    [Parameter("Milliseconds that a step sleeps.", AtLeast = 0)]
    public int Sleep { get; init; }

    [Parameter("Penalties above this throw.")]
    public double? BreaksAbove { get; init; }

    [Parameter("The R-hat to report.")]
    public double? Rhat { get; init; }
}

/// <summary>Ridge regression through the origin, as a chain that records what the runner does with it.</summary>
public sealed class RidgeModel : Model<RidgeParameters>
{
    private int _steps;

    public override string Name => "ridge";

    public override int Version => 1;

    public override string Summary => "Something to tune and to checkpoint.";

    public override IReadOnlyList<TargetDescription> Targets { get; } =
        [new("slope", "The slope."), new(Target.Prediction, "Held-out rows.")];

    public override IReadOnlyList<FigureDescription> Figures { get; } =
        [new("distance", "From penalty 4 and offset 1."), new("closeness", "Its negative.", HigherIsBetter: true),
            new("walk", "A sum of draws.")];

    public ConcurrentQueue<(DataSet Data, RidgeParameters Parameters, bool PredictionOnly)> Starts { get; } = [];

    /// <summary>Called before each step, with the number that the model has taken in all its fits.</summary>
    public Action<int>? BeforeStep { get; set; }

    public bool RefusesToRestore { get; set; }

    /// <summary>The steps taken since the last call.</summary>
    public int TakeSteps() => Interlocked.Exchange(ref _steps, 0);

    public override DataRoles Needs(RidgeParameters parameters) => DataRoles.Covariates;

    public override IChain Start(DataSet data, RidgeParameters parameters, FitContext context)
    {
        Starts.Enqueue((data, parameters, context.PredictionOnly));
        return parameters.Penalty > parameters.BreaksAbove
            ? throw new FitException("too stiff")
            : new Chain(this, data, parameters, context.Random);
    }

    private sealed class Chain(RidgeModel model, DataSet data, RidgeParameters parameters, RandomStream random) : IChain
    {
        private int _step;
        private double _walk = random.Normal();

        public double? Progress => _step / (parameters.Steps + 1.0);

        public bool Advance()
        {
            if (_step == parameters.Steps)
            {
                return false;
            }

            var taken = Interlocked.Increment(ref model._steps);
            model.BeforeStep?.Invoke(taken);
            Thread.Sleep(parameters.Sleep);
            _step++;
            _walk += random.Normal();
            return true;
        }

        public FitResult Finish()
        {
            var x = data.Rows.Covariates[0].Values;
            var slope = x.Zip(data.Rows.Response, (a, b) => a * b).Sum() / (x.Sum(a => a * a) + parameters.Penalty);
            var distance = Math.Abs(parameters.Penalty - 4) + Math.Abs(parameters.Offset - 1);
            Target[] predictions = data.Holdout is { } rows
                ? [Target.Vector(
                    Target.Prediction, rows.Labels, [.. rows.Covariates[0].Values.Select(a => parameters.Offset + (a * slope))])]
                : [];
            Metric[] figures = [new("distance", distance), new("closeness", -distance), new("walk", _walk)];
            return new FitResult([Target.Scalar("slope", slope), .. predictions])
            {
                Figures = parameters.Rhat is null ? figures : [.. figures, new("rhat", parameters.Rhat)],
            };
        }

        public void Save(BinaryWriter writer)
        {
            writer.Write(_step);
            writer.Write(_walk);
            random.Save(writer);
        }

        public void Restore(BinaryReader reader)
        {
            _step = reader.ReadInt32();
            _walk = reader.ReadDouble();
            random.Restore(model.RefusesToRestore ? throw new InvalidDataException() : reader);
        }
    }
}
