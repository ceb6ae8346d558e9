using SimGrid.Core;
using SimGrid.Scripts.Data;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Results;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Calling;

/// <summary>One call of <c>fit</c>.</summary>
/// <param name="Fold">The rows to fit and to predict instead of the draw's own, in a cross-validation.</param>
public readonly record struct FitCall(Draw Draw, UInt128 Seed, Split? Fold = null);

/// <summary>What a call of <c>fit</c> gave: a result or a failure; or neither, if its data could not be made again.</summary>
public sealed record ScriptFit(double Seconds, Provenance Provenance)
{
    public FitResult? Result { get; init; }

    /// <summary>Of a fold, one for each value of its path. Of another fit, its prediction if that is of classes.</summary>
    public IReadOnlyList<Prediction> Predictions { get; init; } = [];

    /// <summary>What the user's function made of a fold's predictions, in their place.</summary>
    public IReadOnlyList<double> Scores { get; init; } = [];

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
    /// <summary>How many values a fold's call predicts for; null unless it follows a path.</summary>
    public int? PathLength { get; init; }

    /// <summary>The script's function that scores a fold; null if its predictions are wanted.</summary>
    public string? ScoreFunction { get; init; }

    /// <summary>Whether the script gets its data as they were returned, without their leaving the interpreter.</summary>
    public static bool TakesHeldData(Script script, Script? generator) => script.Language == generator?.Language;

    /// <summary>Gives the fits in order, as they finish. A crash or a timeout costs only the fit that it happens in.</summary>
    /// <param name="calls">All without folds, or all with folds of one draw.</param>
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
            var isHeld = TakesHeldData(script, scenario.Generator);
            calls = [.. calls.TakeWhile(call => call.Draw.Failure is null)];
            if (isHeld && calls[0].Draw.Holding != interpreter.Holding)
            {
                var lost = calls.Select(call => call.Draw).Where(draw => draw.Holding != interpreter.Holding).Distinct();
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
        var isShared = calls[0].Draw.IsConstant;
        var isGiven = isHeld ? script.Takes(Functions.Fit, "roles") : !isShared;

        // Folds are cut from the whole data by the host, so that they keep its shape and its names of rows.
        var areFolds = calls[0].Fold is not null;
        var given = calls.Take(areFolds ? 1 : calls.Count).Select(call => Arguments(call.Draw, isHeld));
        var folds = calls.Select(call => ScriptFrames.Of(call.Fold!, script.Language));
        return
        [
            .. details,
            ("slots", isHeld ? ScriptValue.OfWholes(calls.Select(call => call.Draw.Slot)) : ScriptValue.Null),
            ("shared", isShared ? ScriptValue.OfWhole(SharedPlace(interpreter, calls[0].Draw, cancellation)) : ScriptValue.Null),
            ("given", isGiven ? ScriptValue.List([.. given]) : ScriptValue.Null),
            ("folds", areFolds ? ScriptValue.List([.. folds]) : ScriptValue.Null),
            ("response", areFolds ? ScriptValue.Of(scenario.ResponseOf(calls[0].Draw, isHeld)) : ScriptValue.Null),
            ("score", ScoreFunction is null ? ScriptValue.Null : ScriptValue.Of(ScoreFunction)),
            ("path_length", PathLength is { } length ? ScriptValue.OfWhole(length) : ScriptValue.Null),
        ];
    }

    // A file's data are sent once for all the scenario's fits.
    private int SharedPlace(Interpreter interpreter, Draw draw, CancellationToken cancellation)
    {
        var arguments = string.Join(',', script.SignatureOf(Functions.Fit)!.Named);
        return interpreter.Kept.Place(script, scenario.Key, arguments, Send, cancellation);

        void Send(int place) =>
            interpreter.Kept.Put(script, place, Arguments(draw, isHeld: false), cancellation);
    }

    // Those that come from here. Of held data that is only the roles of their columns.
    private ScriptValue Arguments(Draw draw, bool isHeld)
    {
        var data = draw.Sample!.Data;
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
        var fit = new ScriptFit(answer.Seconds, Provenance.Of(answer, script, interpreter))
        {
            Failure = answer.Failure,
            Saved = answer.Remarks["saved"] is { } saved ? SavedObject.Of(script.Language, saved.Bytes) : null,
            Messages = answer.Messages,
            FollowsOthers = followsOthers,
        };
        if (fit.Failure is not null)
        {
            return fit;
        }

        try
        {
            return call.Fold is { } fold ? WithFold(fit, answer, fold.Held.Length) : WithResult(fit, answer, call.Draw);
        }
        catch (FitException error)
        {
            return fit with { Failure = new CallFailure(error.Message) };
        }
    }

    private ScriptFit WithFold(ScriptFit fit, Answer answer, int rows)
    {
        fit = fit with { Result = new FitResult([]) { Warnings = answer.Warnings } };
        if (answer.Value["scores"] is { } scores)
        {
            return fit with { Scores = UserFunction.ReadScores(scores) };
        }

        var given = answer.Value[Target.Prediction];
        return fit with
        {
            Predictions = PathLength is { } length ? Prediction.ReadPath(given, rows, length) : [Prediction.Read(given, rows)],
        };
    }

    private static ScriptFit WithResult(ScriptFit fit, Answer answer, Draw draw)
    {
        var sample = draw.Sample!;
        var holdout = sample.Data.Holdout;
        var targets = new TargetReader(holdout is not null || draw.HasHoldout)
        {
            HeldLabels = draw.Outer?.HeldLabels ?? holdout?.Labels,
            Truths = sample.Truth,
        };
        var value = answer.Value;
        if (OfClasses(value, draw) is { } classes)
        {
            fit = fit with { Predictions = [classes] };
            value = ScriptValue.Map([.. value.Entries().Where(entry => entry.Name != Target.Prediction)]);
        }

        return fit with { Result = new ResultReader(targets).Read(value, answer.Warnings) };
    }

    // Null where the prediction is a target like any other: a number for each numeric response.
    private static Prediction? OfClasses(ScriptValue result, Draw draw)
    {
        if (result.Kind != ValueKind.List || result[Target.Prediction] is not { } given
            || draw.Sample!.Truth.FirstOrDefault(truth => truth.Name == Target.Prediction) is not { } held)
        {
            return null;
        }

        var isWide = given is { Shape: [_, > 1] } or { Kind: ValueKind.Frame, Count: > 1 };
        var hasParts = TargetReader.HasParts(given) || given.ColumnNames is ["fit", ..];
        var isOfClasses = draw.Sample.Classes.Count > 0 || given.IsText || (isWide && !hasParts);
        return isOfClasses ? Prediction.Read(given, held.Values.Length) : null;
    }
}
