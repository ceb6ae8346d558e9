using System.Text.Json.Nodes;
using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Splitting;
using SimGrid.Studies.Summarising;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Planning;

/// <summary>A study that has passed every check, with a key for each scenario and method. It never changes.</summary>
public sealed class Plan : IDisposable
{
    private readonly StudyDefinition _study;
    private readonly IReadOnlyList<Sample> _loaded;

    internal Plan(StudyDefinition study, StudyLayout layout, IReadOnlyList<Sample> loaded)
    {
        _study = study;
        Layout = layout;
        _loaded = loaded;
        RepeatCheck = new RepeatCheck(this);
    }

    public StudyLayout Layout { get; }

    public required IReadOnlyList<InputFile> Inputs { get; init; }

    /// <summary>What the user should know about input that is still valid.</summary>
    public required IReadOnlyList<Problem> Warnings { get; init; }

    /// <summary>
    /// The study with its profile and overrides applied, from which <see cref="StudyFile.Restore"/> plans it again.
    /// </summary>
    public JsonNode Resolved => NodeJson.Write(_study.Document)!;

    /// <summary>Null if the study has no script that would start there.</summary>
    public StudyHome? Home => HasScripts ? Scripts.Home : null;

    public SummarisedStudy ForSummaries => new(_study);

    /// <summary>Whether a script generates the data, which should then be made once for all methods.</summary>
    public bool IsScripted => GeneratorScript is not null;

    public Script? ScriptOfData => GeneratorScript?.Script;

    public bool HasScripts => Scripts.All.Count > 0;

    public OutsideReads OutsideReads => Scripts.OutsideReads;

    internal ScriptSet Scripts => _study.Code.Scripts;

    internal ScriptGenerator? GeneratorScript => _study.Data.Generator as ScriptGenerator;

    internal IdenticalData IdenticalData { get; } = new();

    internal RepeatCheck RepeatCheck { get; }

    internal TimeSpan CheckpointEvery => _study.CheckpointEvery;

    internal bool IsSimulated => _study.Data.Generator is not null;

    internal FoldRule? Outer => _study.Outer;

    internal IReadOnlyList<PlannedMethod> Methods => _study.Methods;

    public bool IsTuned(int method) => Methods[method].Tuning is not null;

    /// <summary>How a method is tuned, in words; null if it is not.</summary>
    public string? TuningInWords(int method) => Methods[method].Tuning?.InWords();

    /// <summary>How the folds of a nested cross-validation are drawn; null if the study is none.</summary>
    public string? OuterInWords() => Outer?.InWords();

    /// <summary>A fresh course of a fit's tuning. The method must have one.</summary>
    public TuningCourse StartTuning(int scenario, int method, int replication) =>
        new(Methods[method].Tuning!, Keys.Search(Keys.Data(DrawKey(scenario), replication)), Layout.Methods[method].Timeout);

    /// <summary>Names a fold by its data, its model's settings and its rows, so that any method that needs it finds it.</summary>
    public Key FoldKey(int scenario, int method, int replication, FoldTask task) =>
        Methods[method].FoldKey(Keys.Data(Layout.Scenarios[scenario].Key, replication), task);

    /// <summary>Sends what scripts print to a writer. Otherwise only the end of it is kept, for a crash's message.</summary>
    public void Echo(TextWriter output) => Scripts.Echo = output;

    /// <summary>Null for a built-in model or a plug-in.</summary>
    public Script? ScriptOf(int method) => Methods[method].Script;

    /// <summary>Has the calls that some work makes written down. No other thread may be at work.</summary>
    public T Capturing<T>(Capture capture, Func<T> work)
    {
        Scripts.Capture = capture;
        try
        {
            return work();
        }
        finally
        {
            Scripts.Capture = null;
        }
    }

    /// <summary>The versions that a method's fits would be stored with here. Empty if it uses no script.</summary>
    /// <param name="storedNames">Of packages that its fits have loaded before, and may again.</param>
    public IReadOnlyList<CellNote> CurrentVersions(int method, IEnumerable<string> storedNames)
    {
        Script?[] scripts = [GeneratorScript?.Script, Methods[method].Script];
        var names = storedNames.ToList();
        var session = Scripts.Take();
        try
        {
            var versions = scripts.OfType<Script>().Distinct().SelectMany(script => session.Versions(script, names));
            return [.. versions.Select(FitNotes.Of).Distinct()];
        }
        catch (FitException)
        {
            // Its fits will say why.
            return [];
        }
        finally
        {
            Scripts.GiveBack(session);
        }
    }

    /// <summary>Has interpreters start now for so many threads, so that they are ready when the first fits are.</summary>
    public void StartInterpreters(int threads) => Scripts.StartAhead(threads);

    /// <summary>Ends the interpreters of its scripts.</summary>
    public void Dispose() => _study.Code.Dispose();

    /// <summary>The stream that a scenario's random draws come from.</summary>
    internal Key DrawKey(int scenario) => _study.StreamOf(Layout.Scenarios[scenario]);

    internal ScriptScenario ScriptScenario(int scenario) => ScriptScenarios.Of(_study, Layout.Scenarios[scenario]);

    /// <summary>Gives a file's or a built-in generator's data by their key: the same bits, whenever and wherever asked.</summary>
    internal Func<Key, Sample> Samples(int scenario)
    {
        if (_study.Data.Generator is not { } generator)
        {
            return _ => _loaded[scenario];
        }

        var parameters = _study.ParametersAt(Layout.Scenarios[scenario].Position);
        return key => generator.Generate(parameters, key.Stream());
    }
}
