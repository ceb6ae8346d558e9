using System.Collections.Concurrent;
using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Scripts;

/// <summary>The scripts of one study, and their interpreters: as many sessions as threads have used at once.</summary>
/// <param name="home">Null if the study was stored without it.</param>
public sealed class ScriptSet(StudyHome? home) : IDisposable
{
    private readonly Dictionary<string, Script> _scripts = [];
    private readonly ConcurrentStack<ScriptSession> _idle = new();
    private ScriptSession? _unused;
    private volatile bool _closed;

    public StudyHome? Home => home;

    public IReadOnlyCollection<Script> All => _scripts.Values;

    /// <summary>The names of the scenarios' parameters. They must be set before a script is loaded.</summary>
    public IReadOnlyCollection<string> ScenarioParameters { get; set; } = [];

    /// <summary>Seeds what a script draws while it loads. It must be set before an interpreter starts.</summary>
    public long Seed { get; set; } = 1;

    /// <summary>Told of what had to be assumed about a script's text.</summary>
    public Action<Problem> Warn { get; init; } = _ => { };

    /// <summary>Gets what scripts print.</summary>
    public TextWriter? Echo { get; set; }

    /// <summary>Set while calls are to be written down. Only one thread may make calls meanwhile.</summary>
    public Capture? Capture { get; set; }

    public OutsideReads OutsideReads { get; } = new(home?.Session);

    /// <summary>A file that is named twice with the same dependencies is one script.</summary>
    public Script Open(Language language, InputFile source, IReadOnlyList<InputFile> depends, Place place)
    {
        var script = Create(language, source, depends, place, cutsSummary: true);
        var key = string.Join('\0', script.Fingerprint.Append(script.Name));
        _scripts.TryAdd(key, script);
        return _scripts[key];
    }

    /// <summary>A summary's script, which is no part of <see cref="All"/> and needs a session of its own.</summary>
    public Script OpenApart(Language language, InputFile source, IReadOnlyList<InputFile> depends, Place place) =>
        Create(language, source, depends, place, cutsSummary: false);

    /// <summary>A session for the calling thread alone, until it is given back.</summary>
    public ScriptSession Take() => _idle.TryPop(out var session) ? session : new ScriptSession(this);

    /// <summary>Starts interpreters for so many threads and for the first check of repeats, and waits for none.</summary>
    public void StartAhead(int threads)
    {
        if (All.Count == 0)
        {
            return;
        }

        for (var thread = _idle.Count; thread < Math.Min(threads, Environment.ProcessorCount); thread++)
        {
            _idle.Push(Started());
        }

        if (_unused is null)
        {
            Interlocked.Exchange(ref _unused, Started())?.Dispose();
        }
    }

    /// <summary>A session that has made no call. The caller ends it.</summary>
    public ScriptSession TakeNew() => Interlocked.Exchange(ref _unused, null) ?? new ScriptSession(this);

    public void GiveBack(ScriptSession session)
    {
        session.EndOvergrown();
        _idle.Push(session);
        if (_closed)
        {
            Dispose();
        }
    }

    public void Dispose()
    {
        _closed = true;
        Interlocked.Exchange(ref _unused, null)?.Dispose();
        while (_idle.TryPop(out var session))
        {
            session.Dispose();
        }
    }

    private Script Create(Language language, InputFile source, IReadOnlyList<InputFile> depends, Place place, bool cutsSummary)
    {
        InputFile[] asRun = [ScriptText.AsRun(source, language, Warn), .. depends];
        var whole = With([.. asRun.Select(CodeFile.Whole)]);
        try
        {
            return cutsSummary ? With(SummaryCut.Of(whole, asRun)) : whole;
        }
        catch (FitException error)
        {
            throw whole.CannotLoad(error.Message);
        }

        Script With(List<CodeFile> code) => new(_scripts.Count + 1, language, [source, .. depends], code) { Place = place };
    }

    private ScriptSession Started()
    {
        var session = new ScriptSession(this);
        session.Start(All.First());
        return session;
    }
}
