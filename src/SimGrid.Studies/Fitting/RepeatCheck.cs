using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Fitting;

/// <summary>A fit as it was first made, to compare a repeat with.</summary>
/// <param name="Values">Of the method's tuned parameters.</param>
/// <param name="FollowsOthers">Its interpreter had made such calls before.</param>
internal sealed record FirstRun(int Method, double[] Values, Draw Draw, FitRecord Record, bool FollowsOthers);

/// <summary>
/// Checks, early in each script, that a fit depends on its key and nothing else. A new interpreter makes the fit, then a few
/// others, then the fit again. A slow fit is repeated only once, and only one that followed others. Thread-safe.
/// </summary>
internal sealed class RepeatCheck(Plan plan)
{
    private const int MostInterpretersPerScript = 4;
    private const double QuickSeconds = 0.1;

    // In a study of a few long fits, one more would be felt.
    private const double LongSeconds = 10;
    private const int FewDataSets = 20;

    private readonly Lock _gate = new();
    private readonly bool[] _checkedMethods = new bool[plan.Layout.Methods.Count];
    private readonly Dictionary<Script, int> _interpreters = [];

    /// <summary>Whether a fit of this method is still wanted.</summary>
    public bool Wants(int method) => !Volatile.Read(ref _checkedMethods[method]);

    /// <param name="makeRoom">Called before another interpreter is started.</param>
    public List<(int Method, Finding Finding)> Run(
        int scenario, IEnumerable<FirstRun> runs, Action makeRoom, CancellationToken cancellation)
    {
        var findings = new List<(int, Finding)>();
        foreach (var ofScript in Claim(runs))
        {
            makeRoom();
            using var session = plan.Scripts.TakeNew();
            using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            limit.CancelAfter(TimeSpan.FromSeconds(120 + (20 * ofScript.Sum(SecondsOf))));
            try
            {
                foreach (var run in ofScript)
                {
                    if (Check(new Repeater(plan, scenario, session, run, limit.Token), run) is { } finding)
                    {
                        findings.Add((run.Method, finding));
                    }
                }
            }
            catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
            {
                // Another replication hangs, which is for its own fit to show.
            }
        }

        return findings;
    }

    private static string Cause(bool newMatchesFirst, bool newIsSteady, FirstRun run)
    {
        const string Keeps = "it keeps something from one call to the next, such as a cache or a counter inside an object";
        const string Unseeded = "it reads the clock, or draws from a generator that SimGrid cannot seed, as compiled code may";
        if (newMatchesFirst)
        {
            return Keeps;
        }

        if (newIsSteady)
        {
            return "an earlier fit or another script changes a package's state, or the script reads the clock as it loads";
        }

        return run.FollowsOthers ? $"{Keeps}; or {Unseeded}" : Unseeded;
    }

    private double SecondsOf(FirstRun run) =>
        run.Draw.Seconds + (plan.Methods[run.Method].Script is null ? 0 : run.Record.Seconds);

    private Script? ScriptOf(FirstRun run) => plan.Methods[run.Method].Script ?? plan.GeneratorScript?.Script;

    private List<List<FirstRun>> Claim(IEnumerable<FirstRun> runs)
    {
        var claimed = new List<List<FirstRun>>();
        lock (_gate)
        {
            var ready = runs.Where(run => Wants(run.Method) && (SecondsOf(run) < QuickSeconds || run.FollowsOthers)).ToList();
            ready.ForEach(run => Volatile.Write(ref _checkedMethods[run.Method], true));
            foreach (var ofScript in ready.Where(IsWorthIt).GroupBy(ScriptOf))
            {
                // Built-in models need no check, so the generator is checked once for them all.
                var isForModels = ofScript.All(run => plan.Methods[run.Method].Script is null);
                var started = _interpreters.GetValueOrDefault(ofScript.Key!);
                if (started < (isForModels ? 1 : MostInterpretersPerScript))
                {
                    _interpreters[ofScript.Key!] = started + 1;
                    claimed.Add([.. isForModels ? ofScript.Take(1) : ofScript]);
                }
            }
        }

        return claimed;
    }

    private bool IsWorthIt(FirstRun run)
    {
        var dataSets = (long)plan.Layout.Scenarios.Count * plan.Layout.Replications;
        return ScriptOf(run) is not null && (SecondsOf(run) < LongSeconds || dataSets >= FewDataSets);
    }

    private Finding? Check(Repeater repeater, FirstRun run)
    {
        var replication = run.Draw.Replication;
        var original = new Repeat(run.Draw.Sketch?.Data, plan.Methods[run.Method].Script is null ? null : run.Record);
        var first = repeater.Make(replication);
        if (SecondsOf(run) < QuickSeconds)
        {
            var others = new[] { replication + 2, replication + 1, replication - 1 };
            foreach (var other in others.Where(other => other >= 1 && other <= plan.Layout.Replications).Take(2))
            {
                repeater.Make(other);
            }
        }
        else if (original.Difference(first) is null)
        {
            return null;
        }

        var last = repeater.Make(replication);
        var (before, after) = original.Difference(first) is null ? (first, last) : (original, first);
        if (before.Difference(after) is not { } difference)
        {
            return null;
        }

        var script = before.HasOtherData(after) ? plan.GeneratorScript!.Script : ScriptOf(run)!;
        var cause = Cause(original.Difference(first) is null, first.Difference(last) is null, run);
        return script.Found(
            "not repeatable",
            $"{script.Name} is not repeatable: {difference} changed when a replication was run again in a new interpreter and "
            + $"another order. Results will vary with the workers and from run to run. Most likely {cause}");
    }

    /// <param name="Data">Null where no script generates them, or they were not sketched.</param>
    /// <param name="Record">Null for a built-in model.</param>
    private sealed record Repeat(UInt128? Data, FitRecord? Record)
    {
        public bool HasOtherData(Repeat other) => Data is not null && other.Data is not null && Data != other.Data;

        // Data may hold what no result depends on, such as the time.
        public string? Difference(Repeat other)
        {
            if (Record is not null)
            {
                return FitComparison.Exact.Difference(Record, other.Record!);
            }

            return HasOtherData(other) ? "its data" : null;
        }
    }

    private sealed class Repeater(Plan plan, int scenario, ScriptSession session, FirstRun run, CancellationToken cancellation)
    {
        public Repeat Make(int replication)
        {
            var failures = new Failures(plan.Layout);
            var data = new ScenarioData(plan, scenario, failures) { CheckingSession = session };
            var draw = data.One(replication, run.Method, cancellation);
            if (plan.Methods[run.Method].Script is null)
            {
                return new Repeat(draw.Sketch?.Data, null);
            }

            var timeout = plan.Layout.Methods[run.Method].Timeout?.TotalSeconds;
            var fits = new ScriptFits(plan, data, failures).Finals(run.Values, run.Method, [draw], timeout, cancellation);
            return new Repeat(draw.Sketch?.Data, fits.Single().Record);
        }
    }
}
