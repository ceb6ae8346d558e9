using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Fitting;

/// <summary>Draws a scenario's data sets for one thread, and keeps the last batch, since methods take turns on it.</summary>
internal sealed class ScenarioData(Plan plan, int scenario, Failures failures)
{
    private readonly Key _drawKey = plan.DrawKey(scenario);
    private readonly Lazy<ScriptScenario> _forScripts = new(() => plan.ScriptScenario(scenario), isThreadSafe: false);
    private readonly Func<Key, Core.Sample> _samples = plan.Samples(scenario);
    private readonly Dictionary<int, Draw> _draws = [];
    private IReadOnlyList<int> _drawnFor = [];
    private ScriptSession? _session;

    /// <summary>Interpreters to use instead of the plan's, for fits that are only a check of others.</summary>
    public ScriptSession? CheckingSession { get; init; }

    /// <summary>Its interpreters are this thread's until <see cref="Release"/>.</summary>
    public ScriptSession Session => CheckingSession ?? (_session ??= plan.Scripts.Take());

    public ScriptScenario ForScripts => _forScripts.Value;

    /// <summary>Set once some replications have turned out to have the same data.</summary>
    public Finding? Identical { get; private set; }

    /// <summary>What the draws of a replication's data and fits come from.</summary>
    public Key KeyOf(int replication) => Keys.Data(_drawKey, replication);

    public Draw One(int replication, int method, CancellationToken cancellation)
    {
        if (_draws.TryGetValue(replication, out var draw) && (!plan.IsScripted || _drawnFor.Contains(method)))
        {
            return draw;
        }

        if (plan.IsScripted)
        {
            return Batch([replication], [method], cancellation)[0];
        }

        _draws.Clear();
        return Add(Own(replication, cancellation));
    }

    /// <summary>Draws each data set once, in whichever forms the methods need.</summary>
    public List<Draw> Batch(IReadOnlyList<int> replications, IReadOnlyList<int> methods, CancellationToken cancellation)
    {
        _draws.Clear();
        _drawnFor = methods;
        if (plan.GeneratorScript is not { } generator)
        {
            return [.. replications.Select(replication => Add(Own(replication, cancellation)))];
        }

        List<Draw> draws = [.. replications.Select(replication => new Draw(replication, KeyOf(replication).Value))];
        var limit = new TimeLimit(LongestFor(generator, methods)?.TotalSeconds, cancellation);
        new ScriptGenerating(Session, ForScripts).Run(draws, NeedsOf(methods, generator.Script), limit);
        foreach (var draw in draws)
        {
            Add(draw);
            if (draw.Sketch is { } sketch && CheckingSession is null)
            {
                Identical ??= plan.IdenticalData.Add(scenario, draw.Replication, sketch, generator.Script);
            }
        }

        return draws;
    }

    /// <summary>A data set for the user to look at, and for no fit.</summary>
    public Draw Exported(int replication)
    {
        if (plan.GeneratorScript is not { } generator)
        {
            return Own(replication, default);
        }

        var draw = new Draw(replication, KeyOf(replication).Value);
        var needs = new DataNeeds { Table = true, Saved = true };
        new ScriptGenerating(Session, ForScripts).Run([draw], needs, new TimeLimit(generator.Timeout?.TotalSeconds, default));
        return draw;
    }

    /// <summary>The record of a fit that cannot be made on this draw; null if it can.</summary>
    public FitRecord? Unusable(Draw draw, int method)
    {
        var generator = plan.GeneratorScript;
        var isLate = generator is { Timeout: null } && draw.Seconds > plan.Layout.Methods[method].Timeout?.TotalSeconds;
        if (isLate || draw.Failure?.IsTimeout == true)
        {
            return new FitRecord(FitStatus.Timeout, 0) { Message = "the generator did not finish within the timeout" };
        }

        if (draw.Failure is { } failure)
        {
            return new FitRecord(FitStatus.Failed, 0) { Message = $"the generator failed: {failure.Message}" };
        }

        var lacksTable = !draw.HasTable && TableCheck.WhyTable(plan.Methods[method], generator!.Script) is not null;
        return lacksTable
            ? new FitRecord(FitStatus.Failed, 0) { Message = DataCheck.NoTable(plan.Methods[method], generator!.Script, draw) }
            : null;
    }

    public void Release()
    {
        if (_session is { } session)
        {
            _session = null;
            plan.Scripts.GiveBack(session);
        }
    }

    private Draw Add(Draw draw) => _draws[draw.Replication] = draw;

    // Of a file or a built-in generator.
    private Draw Own(int replication, CancellationToken cancellation)
    {
        var key = KeyOf(replication);
        var draw = new Draw(replication, key.Value) { HasTable = true, IsConstant = !plan.IsSimulated };
        try
        {
            draw.Sample = _samples(key);
        }
        catch (Exception error) when (Failures.FailsOnlyTheFit(error, cancellation))
        {
            draw.Failure = new CallFailure(failures.CauseOf(error));
        }

        return draw;
    }

    // The most patient method decides, and the others then count a slow draw as their timeout.
    private TimeSpan? LongestFor(ScriptGenerator generator, IReadOnlyList<int> methods)
    {
        var timeouts = methods.Select(method => plan.Layout.Methods[method].Timeout).ToList();
        return generator.Timeout ?? (timeouts.Contains(null) ? null : timeouts.Max());
    }

    private DataNeeds NeedsOf(IReadOnlyList<int> methods, Script generator)
    {
        var planned = methods.Select(method => plan.Methods[method]).ToList();
        var scripts = planned.Select(method => method.Script).OfType<Script>().ToList();
        return new DataNeeds
        {
            Table = planned.Exists(method => TableCheck.WhyTable(method, generator) is not null)
                || scripts.Exists(script => script.Takes(Functions.Fit, "roles")),
            Held = scripts.Exists(script => ScriptFitting.TakesHeldData(script, generator)),
            Sketches = CheckingSession is null ? plan.IdenticalData.Wanted(scenario) : 1,
        };
    }
}
