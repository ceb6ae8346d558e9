using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Fitting;

/// <param name="Call">Null if the script was not called, for want of data.</param>
internal readonly record struct ScriptRecord(Draw Draw, FitRecord Record, ScriptFit? Call);

/// <summary>Fits scripts to a scenario's data sets, many in one request.</summary>
internal sealed class ScriptFits(Plan plan, ScenarioData data, Failures failures)
{
    /// <summary>A record for each draw as its fit finishes, though not in their order.</summary>
    public IEnumerable<ScriptRecord> Finals(
        double[] values, int method, IReadOnlyList<Draw> draws, double? budget, CancellationToken cancellation)
    {
        var final = new FinalFit(plan, plan.Methods[method], values);
        var calls = new List<FitCall>(draws.Count);
        foreach (var draw in draws)
        {
            if (data.Unusable(draw, method) is { } failure)
            {
                yield return new ScriptRecord(draw, failure, Call: null);
            }
            else
            {
                calls.Add(new FitCall(draw, final.StreamOn(data.KeyOf(draw.Replication)).Value));
            }
        }

        var answered = 0;
        foreach (var fit in Run(method, final.Configuration, calls, budget, cancellation))
        {
            var draw = calls[answered++].Draw;
            yield return new ScriptRecord(draw, Failure(fit, draw, method) ?? Scored(final, fit, draw), fit);
        }
    }

    /// <summary>Null if it has a result.</summary>
    public FitRecord? Failure(ScriptFit fit, Draw draw, int method) => fit switch
    {
        { Result: not null } => null,
        { Failure: null } => data.Unusable(draw, method),
        { Failure.IsTimeout: true } => failures.TimedOut(method, fit.Seconds),
        _ => new FitRecord(FitStatus.Failed, fit.Seconds) { Message = fit.Failure.Message },
    };

    private IEnumerable<ScriptFit> Run(
        int method, Configuration configuration, List<FitCall> calls, double? budget, CancellationToken cancellation)
    {
        var script = plan.Methods[method].Script!;
        var fitting = new ScriptFitting(data.Session, data.ForScripts, script, (ScriptParameters)configuration.Parameters);
        return fitting.Run(calls, new TimeLimit(budget, cancellation));
    }

    private FitRecord Scored(FinalFit final, ScriptFit fit, Draw draw)
    {
        try
        {
            return final.Record(fit.Result!, draw, fit.Seconds, fit.Saved, fit.Predictions is [var classes] ? classes : null);
        }
        catch (Exception error) when (Failures.FailsOnlyTheFit(error, default))
        {
            return failures.Failed(error, fit.Seconds);
        }
    }
}
