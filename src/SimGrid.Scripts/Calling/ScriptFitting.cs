using SimGrid.Core;
using SimGrid.Scripts.Data;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Results;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Calling;

/// <summary>One call of <c>fit</c>.</summary>
/// <param name="Fold">The rows to fit and to predict instead of the draw's own, in a cross-validation.</param>
public readonly record struct FitCall(Draw Draw, UInt128 Seed, DataSet? Fold = null);

/// <summary>What a call of <c>fit</c> gave: a result or a failure; or neither, if its data could not be made again.</summary>
public sealed record ScriptFit(double Seconds, Provenance Provenance)
{
    public FitResult? Result { get; init; }

    public SavedObject? Saved { get; init; }

    /// <summary>What R told with <c>message()</c>.</summary>
    public IReadOnlyList<string> Messages { get; init; } = [];

    public CallFailure? Failure { get; init; }

    /// <summary>The interpreter had fitted with this script before.</summary>
    public bool FollowsOthers { get; init; }
}

/// <summary>Has a script fit the data sets of a block, with one setting of its parameters.</summary>
public sealed class ScriptFitting(ScriptSession session, ScriptScenario scenario, Script script, ScriptParameters parameters)
{
    /// <summary>Whether the script gets its data as they were returned, without their leaving the interpreter.</summary>
    public static bool TakesHeldData(Script script, Script? generator) => script.Language == generator?.Language;

    /// <summary>Gives the fits in order, as they finish. A crash or a timeout costs only the fit that it happens in.</summary>
    /// <param name="calls">All with folds, or all without.</param>
    public IEnumerable<ScriptFit> Run(IReadOnlyList<FitCall> calls, TimeLimit limit)
    {
        var done = 0;
        while (done < calls.Count)
        {
            foreach (var fit in RunSome([.. calls.Skip(done)], limit))
            {
                done++;
                yield return fit;
            }
        }
    }

    private IEnumerable<ScriptFit> RunSome(List<FitCall> calls, TimeLimit limit)
    {
        if (calls[0].Draw.Failure is not null)
        {
            return [new ScriptFit(0, Provenance.None)];
        }

        try
        {
            var interpreter = session.For(script, limit.Cancellation);
            var isHeld = calls[0].Fold is null && TakesHeldData(script, scenario.Generator);
            calls = [.. calls.TakeWhile(call => call.Draw.Failure is null)];
            if (isHeld && calls[0].Draw.Holding != interpreter.Holding)
            {
                var lost = calls.Select(call => call.Draw).Where(draw => draw.Holding != interpreter.Holding);
                new ScriptGenerating(session, scenario).HoldAgain([.. lost], limit.Cancellation);
                return [];
            }

            calls = [.. calls.TakeWhile(call => !isHeld || call.Draw.Holding == interpreter.Holding)];
            return Call(interpreter, calls, Details(interpreter, calls, isHeld, limit.Cancellation), limit);
        }
        catch (FitException error)
        {
            var failed = new ScriptFit(0, Provenance.None) { Failure = new CallFailure(error.Message) };
            return calls.Select(_ => failed);
        }
    }

    private IEnumerable<ScriptFit> Call(
        Interpreter interpreter, List<FitCall> calls, List<(string, ScriptValue)> details, TimeLimit limit)
    {
        var followsOthers = interpreter.HasCalled(script, Functions.Fit);
        var answered = 0;
        foreach (var answer in interpreter.Call(script, Functions.Fit, details, [.. calls.Select(call => call.Seed)], limit))
        {
            yield return Read(answer, calls[answered++], interpreter, followsOthers);
            followsOthers = true;
        }
    }

    private List<(string, ScriptValue)> Details(
        Interpreter interpreter, List<FitCall> calls, bool isHeld, CancellationToken cancellation)
    {
        var replications = calls.Select(call => call.Draw.Replication);
        var request = new CallRequest(session, scenario, script, Functions.Fit);
        var details = request.Details(interpreter, parameters, replications, cancellation);
        var isShared = calls[0] is { Draw.IsConstant: true, Fold: null };
        var isGiven = isHeld ? script.Takes(Functions.Fit, "roles") : !isShared;
        return
        [
            .. details,
            ("slots", isHeld ? ScriptValue.OfWholes(calls.Select(call => call.Draw.Slot)) : ScriptValue.Null),
            ("shared", isShared ? ScriptValue.OfWhole(SharedPlace(interpreter, calls[0], cancellation)) : ScriptValue.Null),
            ("given", isGiven ? ScriptValue.List([.. calls.Select(call => Arguments(call, isHeld))]) : ScriptValue.Null),
        ];
    }

    // A file's data are sent once for all the scenario's fits.
    private int SharedPlace(Interpreter interpreter, FitCall call, CancellationToken cancellation)
    {
        var arguments = string.Join(',', script.SignatureOf(Functions.Fit)!.Named);
        return interpreter.Kept.Place(script, scenario.Key, arguments, Send, cancellation);

        void Send(int place) =>
            interpreter.Kept.Put(script, place, Arguments(call, isHeld: false), cancellation);
    }

    // Those that come from here. Of held data that is only the roles of their columns.
    private ScriptValue Arguments(FitCall call, bool isHeld)
    {
        var draw = call.Draw;
        var data = call.Fold ?? draw.Sample!.Data;
        if (isHeld)
        {
            return ScriptValue.Map([("roles", draw.HasTable ? ScriptFrames.Roles(data) : ScriptValue.Null)]);
        }

        List<(string, ScriptValue)> arguments = [("data", ScriptFrames.Of(data.Rows, data.Regions))];
        foreach (var name in script.SignatureOf(Functions.Fit)!.Named)
        {
            var value = name switch
            {
                "holdout" => data.Holdout is null ? ScriptValue.Null : ScriptFrames.Of(data.Holdout, data.Regions),
                "graph" => ScriptFrames.Graph(data),
                "roles" => ScriptFrames.Roles(data),
                "truth" => Crossing.Of(draw.Truth ?? ScriptFrames.Truth(draw.Sample!.Truth)),
                _ => null,
            };
            if (value is not null)
            {
                arguments.Add((name, value));
            }
        }

        return ScriptValue.Map(arguments);
    }

    private ScriptFit Read(Answer answer, FitCall call, Interpreter interpreter, bool followsOthers)
    {
        var failure = answer.Failure;
        FitResult? result = null;
        if (failure is null)
        {
            try
            {
                result = ReaderFor(call).Read(answer.Value, answer.Warnings);
            }
            catch (FitException error)
            {
                failure = new CallFailure(error.Message);
            }
        }

        return new ScriptFit(answer.Seconds, Provenance.Of(answer, script, interpreter))
        {
            Result = result,
            Failure = failure,
            Saved = answer.Remarks["saved"] is { } saved ? SavedObject.Of(script.Language, saved.Bytes) : null,
            Messages = answer.Messages,
            FollowsOthers = followsOthers,
        };
    }

    private static ResultReader ReaderFor(FitCall call)
    {
        var sample = call.Draw.Sample!;
        var holdout = (call.Fold ?? sample.Data).Holdout;
        var hasHoldout = holdout is not null || (call.Fold is null && call.Draw.HasHoldout);
        return new ResultReader(new TargetReader(hasHoldout) { HeldLabels = holdout?.Labels, Truths = sample.Truth });
    }
}
