using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Planning;

/// <summary>A model with a value for every parameter, and the stream and the forms of those values.</summary>
internal sealed record Configuration(IModel Model, object Parameters, Key Stream, Key Forms);

/// <summary>A method that is ready to fit.</summary>
/// <param name="Settings">Those that are not tuned.</param>
internal sealed record PlannedMethod(
    MethodEntry Entry, IModel Model, ParameterSchema Schema, IReadOnlyList<Setting> Settings, TuningPlan? Tuning, string Keep,
    Place Place)
{
    private readonly Key _codeHash = StudyCode.Hash(Model);
    private Configuration? _untuned;

    /// <summary>Null for a built-in model or a plug-in's.</summary>
    public Script? Script => (Model as ScriptModel)?.Script;

    /// <summary>
    /// The fit at these values of the tuned parameters. Its stream is the one that a method with those values written out would
    /// have, so a tuned fit can be reproduced without its tuning.
    /// </summary>
    public Configuration Final(double[] values)
    {
        if (Tuning is not null)
        {
            return Configure([.. Settings, .. Tuning.Settings(values)]);
        }

        _untuned ??= Configure(Settings);
        return _untuned;
    }

    /// <summary>The fits of its tuning at these values.</summary>
    public Configuration Candidate(double[] values) =>
        Configure([.. Tuning!.With.Concat(Settings).Concat(Tuning.Settings(values)).DistinctBy(setting => setting.Parameter)]);

    /// <summary>The key that the checkpoint of its final fit on a data set is stored under.</summary>
    public Key CheckpointKey(Key data) => Keys.Mix(Keys.Fit(data, Entry.Key), _codeHash);

    /// <summary>The key that one fit of its tuning on a data set is stored under.</summary>
    public Key FoldKey(Key data, FoldTask task) =>
        Keys.Mix(Keys.Mix(FoldStream(data, task), _codeHash), Candidate(task.Values).Forms);

    public Key FoldStream(Key data, FoldTask task)
    {
        var fit = Keys.Fit(data, Candidate(task.Values).Stream);
        return Tuning!.Figure is { } figure
            ? Keys.Figure(fit, figure.Name)
            : Keys.Fold(fit, Tuning.Folds, task.Repeat, task.Fold);
    }

    /// <summary>Every configuration that is known before the study runs.</summary>
    public IEnumerable<Configuration> Known() =>
        Tuning?.Candidates.SelectMany(values => new[] { Final(values), Candidate(values) }) ?? [Final([])];

    /// <summary>The roles that any of those configurations needs.</summary>
    public DataRoles Needs() => Known().Aggregate(DataRoles.None, (roles, known) => roles | Model.Needs(known.Parameters));

    private Configuration Configure(IReadOnlyList<Setting> settings) =>
        new(Model, Schema.Create(settings), Streams.Method(Model, settings), Keys.Forms(settings));
}
