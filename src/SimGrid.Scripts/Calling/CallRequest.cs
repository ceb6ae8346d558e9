using SimGrid.Core;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Calling;

/// <summary>The details of a request for calls of one of a script's functions in a scenario.</summary>
internal sealed class CallRequest(ScriptSession session, ScriptScenario scenario, Script script, string function)
{
    /// <summary>Those that every function needs. If it takes <c>fixed</c>, the scenario is prepared first.</summary>
    /// <exception cref="FitException">Preparing failed.</exception>
    public List<(string, ScriptValue)> Details(
        Interpreter interpreter, ScriptParameters parameters, IEnumerable<int> replications, CancellationToken cancellation,
        bool savesData = false)
    {
        var signature = script.SignatureOf(function)!;
        var fixedPlace = signature.Takes("fixed") ? FixedPlace(interpreter, cancellation) : null;
        var (own, ofScenario) = signature.Given(parameters, scenario.Parameters);
        return
        [
            ("positional", ScriptValue.OfTexts(signature.Positional)),
            ("arguments", ScriptValue.OfTexts(signature.Named)),
            ("from_params", ScriptValue.OfTexts(own)),
            ("from_scenario", ScriptValue.OfTexts(ofScenario)),
            ("params", parameters.AsValue(script.Language)),
            ("scenario", scenario.Parameters.AsValue(script.Language)),
            ("fixed", fixedPlace is { } place ? ScriptValue.OfWhole(place) : ScriptValue.Null),
            ("replications", ScriptValue.OfWholes(signature.Takes("replication") ? replications : [])),
            ("capture", session.Scripts.Capture?.RequestFor(script, function) ?? ScriptValue.Null),
            ("limits", ScriptLimits.For(savesData)),
        ];
    }

    private static bool Prepares(Script? script) => script?.Defines(Functions.Prepare) == true;

    // A method that has no prepare of its own gets the generator's, as a summary does anyway. Null if neither has one.
    private int? FixedPlace(Interpreter interpreter, CancellationToken cancellation)
    {
        var prefersGenerator = Functions.Summarises(function) && Prepares(scenario.Generator);
        var owner = Prepares(script) && !prefersGenerator ? script : scenario.Generator;
        if (owner is null || !Prepares(owner))
        {
            return null;
        }

        if (owner.Language == script.Language)
        {
            interpreter.Load(owner, cancellation);
            var own = Prepared(interpreter, owner, cancellation);
            interpreter.AddReads(script, interpreter.ReadsOf(owner));
            return own;
        }

        return interpreter.Kept.Place(script, scenario.Key, owner, CopyFromOwner, cancellation);

        void CopyFromOwner(int place)
        {
            var source = session.For(owner, cancellation);
            var value = source.Kept.Get(owner, Prepared(source, owner, cancellation), cancellation);
            interpreter.AddReads(script, source.ReadsOf(owner));
            interpreter.Kept.Put(script, place, Crossing.Of(value), cancellation);
        }
    }

    private int Prepared(Interpreter interpreter, Script owner, CancellationToken cancellation)
    {
        return interpreter.Kept.Place(owner, scenario.Key, owner, Prepare, cancellation);

        void Prepare(int place)
        {
            var details = new CallRequest(session, scenario, owner, Functions.Prepare)
                .Details(interpreter, scenario.Parameters, replications: [], cancellation);
            details.Add(("place", ScriptValue.OfWhole(place)));
            var limit = TimeLimit.ForLoading(cancellation);
            var seed = scenario.PrepareSeed(owner);
            var answer = interpreter.Call(owner, Functions.Prepare, details, [seed], limit).Single();
            if (answer.Failure is { } failure)
            {
                throw new FitException($"prepare failed: {failure.Message}");
            }

            if (answer.Remarks["keeps_files"] is not null)
            {
                interpreter.Kept.DropAllBut(owner, scenario.Key, cancellation);
            }
        }
    }
}
