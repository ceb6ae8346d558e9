using System.Diagnostics;
using System.Text.Json.Nodes;
using SimGrid.Cli.Commands;
using SimGrid.Cli.Output;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Sessions;

/// <summary>
/// Makes a data set and one fit of each method before anything is stored. The session makes the same calls and compares their
/// values, and each fit is compared here with the stored one.
/// </summary>
internal sealed class SessionCheck(RunRequest request, SessionLink link, Terminal terminal, CancellationToken interruption)
{
    // No one call may use up more than this share of the time.
    private const double LargestShare = 1 / 3.0;

    private readonly Plan _plan = request.Plan;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly JsonArray _calls = [];
    private readonly List<SessionNeed> _needs = [];
    private readonly List<(int Method, string Difference)> _stale = [];
    private readonly List<string> _unchecked = [];
    private int _captures;

    private TimeSpan TimeForOne =>
        TimeSpan.FromTicks(Math.Clamp((link.CheckTime - _clock.Elapsed).Ticks, 0, (link.CheckTime * LargestShare).Ticks));

    /// <summary>Returns the methods whose stored fits must be computed again.</summary>
    /// <exception cref="InputException">There are some and the run may not do that, or the session must send more.</exception>
    public List<int> Run(StudyChanges changes)
    {
        if (_plan.IsScripted)
        {
            CheckGenerator(request.Selection.Scenarios[0]);
            AskForNeeds();
        }

        using var ledger = request.Folder.TryOpen();
        var leaving = changes.LeavingCells.ToHashSet();
        foreach (var method in InTurn())
        {
            var stored = ledger is null ? [] : SampleFit.Of(_plan.Layout, ledger, method, cell => !leaving.Contains(cell), 1);
            CheckMethod(method, stored.FirstOrDefault());
        }

        AskForNeeds();
        if (_calls.Count > 0)
        {
            link.AskForCheck(_calls, () => terminal.Note("Comparing the first fits with this session's own."), interruption);
        }

        if (_unchecked.Count > 0)
        {
            terminal.Note($"There was no time to compare {Wording.List(_unchecked)}. To allow more, give 'check' the seconds.");
        }

        return _stale is [var (_, first), ..] && !request.Renewal.RecomputeVersions
            ? throw Stale(first)
            : _stale.ConvertAll(each => each.Method);
    }

    private void AskForNeeds()
    {
        if (_needs.Count > 0)
        {
            throw SessionLink.AskFor(link, _needs, _plan.Layout.Name);
        }
    }

    // One method of each script comes before any second one, in case the time runs out.
    private IEnumerable<int> InTurn() => request.Selection.Methods.GroupBy(_plan.ScriptOf)
        .SelectMany(ofScript => ofScript.Index()).OrderBy(each => each.Index).Select(each => each.Item);

    private InputException Stale(string difference) => new(
        new Place(_plan.Layout.Name),
        $"{difference} now differs from the stored one, though no function or value has changed. Most likely a file, a package "
        + "or one of its settings has. Put that back, or compute the stored fits again with --recompute-versions");

    private void CheckGenerator(int scenario)
    {
        var capture = NewCapture(Functions.Generate);
        var runner = new FitRunner(_plan, scenario, new FitStore());
        if (InTime(limit => _plan.Capturing(capture, () => runner.Generate(1, limit) ?? "")) is not { } error)
        {
            _unchecked.Add("the generator");
            return;
        }

        Add(capture, SessionNeed.In(error), error, seconds: 0, scenario, method: null);
    }

    private void CheckMethod(int method, SampleFit? stored)
    {
        var script = _plan.ScriptOf(method);
        if (script is null && (stored is null || !_plan.IsScripted))
        {
            return;
        }

        var scenario = stored?.Scenario ?? request.Selection.Scenarios[0];
        var label = _plan.Layout.Methods[method].Label;
        var capture = NewCapture(Functions.Fit);
        var isSlow = stored?.Record.Seconds > TimeForOne.TotalSeconds;
        if (isSlow || _plan.Capturing(capture, Repeat) is not { Status: not FitStatus.Timeout } fresh)
        {
            _unchecked.AddRange(script is null ? [] : [label]);
            return;
        }

        Add(capture, fresh.Need(), fresh.Message, fresh.Seconds, scenario, label);
        if (stored is not null && fresh.Need() is null
            && FitComparison.WithinRounding.LastingDifference(stored.Record, fresh, () => Repeat() ?? fresh) is { } difference)
        {
            _stale.Add((method, stored.Describe(difference, _plan.Layout)));
        }

        FitRecord? Repeat() =>
            InTime(limit => new FitRunner(_plan, scenario, new FitStore()).Run(method, stored?.Replication ?? 1, limit));
    }

    private Capture NewCapture(string function) =>
        new(Path.Combine(link.Folder, "calls", $"{++_captures}"), terminal.Hints.Session!, Functions.Prepare, function);

    private void Add(Capture capture, SessionNeed? need, string? error, double seconds, int scenario, string? method)
    {
        if (need is not null)
        {
            _needs.Add(need);
        }

        foreach (var call in capture.Calls)
        {
            _calls.Add(new JsonObject
            {
                ["script"] = call.Script.Name,
                ["function"] = call.Function,
                ["file"] = call.File,
                ["scenario"] = _plan.Layout.Label(scenario),
                ["method"] = method,
                ["seconds"] = seconds,
                ["error"] = error,
            });
        }
    }

    // Null if the time ran out.
    private T? InTime<T>(Func<CancellationToken, T> work)
        where T : class
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(interruption);
        limit.CancelAfter(TimeForOne);
        try
        {
            return TimeForOne > TimeSpan.Zero ? work(limit.Token) : null;
        }
        catch (OperationCanceledException) when (!interruption.IsCancellationRequested)
        {
            return null;
        }
    }
}
