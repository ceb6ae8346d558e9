using SimGrid.Core;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Data;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Fitting;

/// <summary>Draws a scenario's data sets for one thread, and keeps the last batch, since methods take turns on it.</summary>
internal sealed class ScenarioData(Plan plan, int scenario, Failures failures)
{
    private readonly Key _drawKey = plan.DrawKey(scenario);
    private readonly Lazy<ScriptScenario> _forScripts = new(() => plan.ScriptScenario(scenario), isThreadSafe: false);
    private readonly Func<Key, Sample> _samples = plan.Samples(scenario);
    private readonly Dictionary<int, Draw> _draws = [];
    private IReadOnlyList<int> _drawnFor = [];
    private ScriptSession? _session;
    private Draw? _whole;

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

        var limit = new TimeLimit(LongestFor(generator, methods)?.TotalSeconds, cancellation);
        var draws = Generate(replications, NeedsOf(methods, generator.Script), limit);
        foreach (var draw in draws)
        {
            Add(draw);
            if (draw is { Sketch: { } sketch, Outer: null } && CheckingSession is null)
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

        var needs = new DataNeeds { Table = true, Saved = true };
        return Generate([replication], needs, new TimeLimit(generator.Timeout?.TotalSeconds, default))[0];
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

    private List<Draw> Generate(IReadOnlyList<int> replications, DataNeeds needs, TimeLimit limit)
    {
        List<Draw> draws = [.. replications.Select(replication => plan.Outer is null
            ? new Draw(replication, KeyOf(replication).Value)
            : OuterFold(replication, limit))];
        new ScriptGenerating(Session, ForScripts).Run(draws.FindAll(draw => draw.Failure is null), needs, limit);
        return draws;
    }

    // Every outer fold is cut from the data set of the first replication.
    private Draw OuterFold(int replication, TimeLimit limit)
    {
        var seed = KeyOf(1).Value;
        if (_whole is null)
        {
            var whole = new Draw(1, seed);
            var needs = new DataNeeds { FoldColumns = [.. plan.Outer!.Columns], RowIds = true, Table = plan.Outer.Blocks };
            new ScriptGenerating(Session, ForScripts).Run([whole], needs, limit);
            _whole = whole;
        }

        try
        {
            if (_whole.Failure is not null)
            {
                return new Draw(replication, seed) { Failure = _whole.Failure };
            }

            var rows = FoldsOfDraw.RowsOf(_whole);
            var split = OuterSplit(replication, rows, _whole.Sample!.Data);
            return new Draw(replication, seed) { Outer = (split, [.. split.Held.Select(row => rows.Labels[row])]) };
        }
        catch (FitException error)
        {
            return new Draw(replication, seed) { Failure = new CallFailure(error.Message) };
        }
    }

    private Split OuterSplit(int replication, FoldRows rows, DataSet table)
    {
        var (repeat, fold) = Math.DivRem(replication - 1, plan.Outer!.Count!.Value);
        return plan.Outer.Draw(rows, table, Keys.Folds(Keys.Outer(KeyOf(1)), repeat + 1)).At(fold);
    }

    private Sample OuterSample(int replication)
    {
        var whole = _samples(KeyOf(1));
        var split = OuterSplit(replication, FoldRows.Of(whole.Data), whole.Data);
        var fold = Sample.HoldingOut(whole.Data, split.Training, split.Held);
        return fold with { Truth = [.. fold.Truth.UnionBy(whole.Truth, truth => truth.Name)], Warnings = whole.Warnings };
    }

    // Of a file or a built-in generator.
    private Draw Own(int replication, CancellationToken cancellation)
    {
        var key = KeyOf(replication);
        var draw = new Draw(replication, key.Value) { HasTable = true, IsConstant = !plan.IsSimulated && plan.Outer is null };
        try
        {
            draw.Sample = plan.Outer is null ? _samples(key) : OuterSample(replication);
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
        var splitters = planned.Select(method => method.Tuning?.Folds.Function?.Script).OfType<Script>();
        return new DataNeeds
        {
            Table = planned.Exists(method => TableCheck.WhyTable(method, generator) is not null)
                || scripts.Exists(script => script.Takes(Functions.Fit, "roles")),
            Held = scripts.Concat(splitters).Any(script => ScriptFitting.TakesHeldData(script, generator)),
            FoldColumns = FoldsOfDraw.ColumnsOf(planned),
            Sketches = CheckingSession is null ? plan.IdenticalData.Wanted(scenario) : 1,
        };
    }
}
