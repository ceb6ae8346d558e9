using System.Text.Json.Nodes;
using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Scripts.Interpreters;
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
    }

    public StudyLayout Layout { get; }

    public required IReadOnlyList<InputFile> Inputs { get; init; }

    /// <summary>What the user should know about input that is still valid.</summary>
    public required IReadOnlyList<Problem> Warnings { get; init; }

    /// <summary>
    /// The study with its profile and overrides applied, from which <see cref="StudyFile.Restore"/> plans it again.
    /// </summary>
    public JsonNode Resolved => NodeJson.Write(_study.Document)!;

    public Edition Edition => _study.Edition;

    /// <summary>Null if the study has no script that would start there.</summary>
    public StudyHome? Home => _study.Code.Scripts.All.Any() ? _study.Code.Scripts.Home : null;

    internal TimeSpan CheckpointEvery => _study.CheckpointEvery;

    internal bool IsSimulated => _study.Data.Generator is not null;

    internal bool IsScripted => _study.Data.Generator is ScriptGenerator;

    internal IReadOnlyList<PlannedMethod> Methods => _study.Methods;

    public bool IsTuned(int method) => Methods[method].Tuning is not null;

    /// <summary>A fresh course of the method's tuning; null if it has none.</summary>
    public TuningCourse? StartTuning(int method) =>
        Methods[method].Tuning is { } tuning ? new TuningCourse(tuning, Layout.Methods[method].Timeout) : null;

    /// <summary>Names a fold by its data, its model's settings and its rows, so that any method that needs it finds it.</summary>
    public Key FoldKey(int scenario, int method, int replication, FoldTask task)
    {
        var tuning = Methods[method].Tuning!;
        var fit = Keys.Fit(Keys.Data(Layout.Scenarios[scenario].Key, replication), Methods[method].Trial(task.Values).Key);
        return tuning.Figure is { } figure ? Keys.Figure(fit, figure.Name) : Keys.Fold(fit, tuning.Folds, task.Repeat, task.Fold);
    }

    /// <summary>Sends what scripts print to a writer. Otherwise only the end of it is kept, for a crash's message.</summary>
    public void Echo(TextWriter output) => _study.Code.Scripts.All.ToList().ForEach(script => script.Echo = output);

    /// <summary>Ends the interpreters of its scripts.</summary>
    public void Dispose() => _study.Code.Dispose();

    /// <summary>Gives a scenario's data by replication: the same, bit for bit, whenever and wherever it is asked.</summary>
    internal Func<int, Patience, Sample> Samples(int scenario)
    {
        if (_study.Data.Generator is not { } generator)
        {
            return (_, _) => _loaded[scenario];
        }

        var position = Layout.Scenarios[scenario].Position;
        var key = _study.DrawKey(Layout.Scenarios[scenario]);
        var parameters = _study.ParametersAt(position);
        return (replication, patience) => generator is ScriptGenerator script
            ? script.Generate(parameters, Keys.Data(key, replication).Stream(), patience)
            : generator.Generate(parameters, Keys.Data(key, replication).Stream());
    }
}
