using System.Net.Sockets;
using SimGrid.Core;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Interpreters;

/// <summary>A running R or Python, and the scripts that it has loaded. For one thread at a time.</summary>
internal sealed class Interpreter : IDisposable
{
    private readonly ScriptSet _scripts;
    private readonly Scratch _scratch;
    private readonly Connection _connection;
    private readonly InterpreterProcess _process;
    private readonly List<PartVersion> _startupFiles;
    private readonly HashSet<Script> _loaded = [];
    private readonly HashSet<(Script, string)> _called = [];
    private readonly Dictionary<Script, IReadOnlyList<PartVersion>> _reads = [];
    private bool _isConnected;
    private int _disposed;

    /// <exception cref="FitException">There is no such interpreter.</exception>
    public Interpreter(Language language, ScriptSet scripts)
    {
        Language = language;
        var program = Language.Program ?? throw new FitException(ProgramSearch.Here.WhyNotFound(Language));
        _scripts = scripts;
        _scratch = new Scratch(Language);
        _connection = new Connection(Language, Language == Language.R ? Path.Combine(_scratch.Host, "request") : null);
        string[] options = Language == Language.Python ? ["-B", "-u"] : [];
        string[] command = [program, .. options, Path.Combine(_scratch.Host, Language.Host)];

        // R reads .Renviron and .Rprofile where it starts.
        var folder = Directory.Exists(scripts.Home?.Folder) ? scripts.Home.Folder : _scratch.Root;
        _startupFiles = Language == Language.R ? StudyHome.StartupVersions(folder) : [];
        try
        {
            _process = new InterpreterProcess(command, folder, _connection.Greeting, _scratch, scripts);
        }
        catch
        {
            _connection.Dispose();
            _scratch.Dispose();
            throw;
        }

        Memory = new MemoryWatch(() => _process.Bytes);
        Kept = new KeptValues(this);
    }

    public Language Language { get; }

    public MemoryWatch Memory { get; }

    public KeptValues Kept { get; }

    /// <summary>Stands for the data sets that it holds. It is replaced when they go.</summary>
    public object Holding { get; set; } = new();

    /// <summary>Its own, and those of all the packages that it has loaded. The list is replaced when they change.</summary>
    public IReadOnlyList<PartVersion> Versions { get; private set; } = [];

    public bool IsAlive => _disposed == 0 && !_process.HasExited;

    /// <exception cref="FitException">The script does not load. The interpreter is then of no further use.</exception>
    public void Load(Script script, CancellationToken cancellation)
    {
        if (_loaded.Contains(script))
        {
            return;
        }

        try
        {
            (string, ScriptValue)[] details =
            [
                ("path", ScriptValue.Of(script.Path)),
                ("folder", ScriptValue.Of(_scratch.Unpack(script))),
                ("fits_folds", ScriptValue.Of(script.FitsFolds)),
                ("session", _scripts.Home?.Session?.AsValue() ?? ScriptValue.Null),
            ];
            script.Learn(Ask(script, "load", details, cancellation), _scripts.ScenarioParameters);
            _loaded.Add(script);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Makes a request that has one answer.</summary>
    /// <exception cref="FitException">It failed.</exception>
    public ScriptValue Ask(
        Script script, string action, IReadOnlyList<(string, ScriptValue)> details, CancellationToken cancellation)
    {
        var request = Request(script, action, details);
        var answer = Exchange(script, request, calls: 1, oneByOne: true, TimeLimit.ForLoading(cancellation)).Single();
        return answer.Failure is { } failure ? throw new FitException(failure.Message) : answer.Value;
    }

    /// <summary>
    /// Makes calls of one function and answers for each in turn. The answers stop short after a crash or a timeout, and the
    /// rest must then be asked for again.
    /// </summary>
    public IEnumerable<Answer> Call(
        Script script, string function, IReadOnlyList<(string, ScriptValue)> details, UInt128[] seeds, TimeLimit limit)
    {
        var calls = seeds.Length;
        var isTimed = limit.Seconds is not null;
        var oneByOne = isTimed || script.HasCrashed || calls == 1;
        var request = Request(script, "call",
        [
            ("name", ScriptValue.Of(function)),
            ("timed", ScriptValue.Of(isTimed)),
            ("one_by_one", ScriptValue.Of(oneByOne)),
            ("seeds", new ScriptValue(ValueKind.Seeds, []) { Keys = seeds }),
            .. details,
        ]);
        if (_called.Add((script, function)))
        {
            Memory.Restart();
        }

        return Exchange(script, request, calls, oneByOne, limit);
    }

    /// <summary>The <see cref="OutsideReads"/> of a script so far. The list is replaced when they change.</summary>
    public IReadOnlyList<PartVersion> ReadsOf(Script script) => _reads.GetValueOrDefault(script, []);

    public void AddReads(Script script, IEnumerable<PartVersion> reads)
    {
        var known = ReadsOf(script);
        List<PartVersion> all = [.. known.Union(reads)];
        _reads[script] = all.Count > known.Count ? all : known;
    }

    public bool HasCalled(Script script, string function) => _called.Contains((script, function));

    /// <exception cref="FitException">The value cannot be read.</exception>
    public ScriptValue Decode(ScriptValue encoded)
    {
        try
        {
            return Language.Read(encoded.Bytes);
        }
        catch (InvalidDataException error)
        {
            throw new FitException(error.Message);
        }
    }

    /// <summary>Lets go of the data sets that it holds, and collects its garbage.</summary>
    public void Free()
    {
        Holding = new object();
        if (_loaded.Count > 0 && IsAlive)
        {
            var script = _loaded.First();
            _ = Exchange(script, Request(script, "free", []), calls: 1, oneByOne: true, TimeLimit.ForLoading(default)).Single();
        }
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 0)
        {
            _process.Dispose();
            _connection.Dispose();
            _scratch.Dispose();
        }
    }

    private static ScriptValue Request(Script script, string action, IReadOnlyList<(string, ScriptValue)> details) =>
        ScriptValue.Map([("action", ScriptValue.Of(action)), ("script", ScriptValue.OfWhole(script.Number)), .. details]);

    /// <param name="oneByOne">Each answer is sent before the next call begins, so a crash can be blamed on its call.</param>
    private IEnumerable<Answer> Exchange(
        Script script, ScriptValue request, int calls, bool oneByOne, TimeLimit limit)
    {
        var answers = new Answers(_connection, Language, limit);
        var isOver = false;
        try
        {
            var ending = Guard(script, limit, () => Send(request, limit));
            while (ending is null && !isOver)
            {
                ending = Guard(script, limit, answers.Receive);
                if (ending is null)
                {
                    NoteVersions(answers);
                    isOver = answers.Count == calls;
                    foreach (var answer in answers.Latest)
                    {
                        NoteReads(answer, script);
                        yield return WithFault(answer, script);
                    }
                }
            }

            if (ending is not null)
            {
                Dispose();
                script.HasCrashed = true;
                if (oneByOne)
                {
                    yield return Answer.Failed(ending, answers.SecondsInCall);
                }
            }
        }
        finally
        {
            // It is still at work on calls that nobody waits for.
            if (!isOver)
            {
                Dispose();
            }
        }
    }

    private void Send(ScriptValue request, TimeLimit limit)
    {
        if (!_isConnected)
        {
            _connection.Accept(() => _process.HasExited, TimeLimit.ForLoading(limit.Cancellation));
            _isConnected = true;
        }

        _process.ForgetOutput();
        _connection.Send(request);
    }

    private void NoteVersions(Answers answers)
    {
        if (answers.Versions is { } versions)
        {
            Versions = [.. PartVersion.AllOf(versions), .. _startupFiles];
            Memory.Restart();
        }
    }

    private void NoteReads(Answer answer, Script script)
    {
        if (answer.Remarks["reads"] is { } names)
        {
            var reads =
                from name in names.Texts()
                let fingerprint = _scripts.OutsideReads.Fingerprint(name)
                where fingerprint is not null
                select new PartVersion(name, fingerprint);
            AddReads(script, reads);
        }
    }

    private Answer WithFault(Answer answer, Script script) => answer.Failure is null && answer.Fault(script) is { } fault
        ? answer with { Failure = new CallFailure(_scratch.Hide(fault, script)) }
        : answer;

    // Null if the interpreter did its part.
    private CallFailure? Guard(Script script, TimeLimit limit, Action step)
    {
        try
        {
            step();
            return null;
        }
        catch (TimeoutException)
        {
            return CallFailure.Timeout;
        }
        catch (Exception error) when (error is SocketException or EndOfStreamException)
        {
            return Ended(script, limit.Cancellation);
        }
        catch (InvalidDataException error)
        {
            return new CallFailure($"{script.Name}: {error.Message}");
        }
    }

    private CallFailure Ended(Script script, CancellationToken cancellation)
    {
        // Slurm and systemd signal every process of a job at once, and that is no failure of the fit.
        var exit = new Exit(_process.End(), OperatingSystem.IsWindows());
        var grace = exit.IsByRequest ? TimeSpan.FromSeconds(3) : TimeSpan.Zero;
        if (cancellation.WaitHandle.WaitOne(grace))
        {
            throw new OperationCanceledException(cancellation);
        }

        var output = _scratch.Hide(_process.Output, script);
        var after = output.Length > 0 ? $", after printing:\n{output}" : "";
        return new CallFailure($"{Language.Name} {exit} in {script.Name}{after}");
    }
}
