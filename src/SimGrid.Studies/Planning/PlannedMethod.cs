using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Scores;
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

    // Folds come candidate by candidate, and reading a long path again for each would take as long as a small fit.
    private Tuple<double[], Configuration>? _lastCandidate;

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

    /// <summary>The fits of its tuning at these values. They get all of a path.</summary>
    public Configuration Candidate(double[] values)
    {
        var call = Tuning!.CallOf(values);
        if (_lastCandidate is not { } last || !last.Item1.SequenceEqual(call))
        {
            last = Tuple.Create(call, Candidate(call, Tuning.Path?.Whole));
            _lastCandidate = last;
        }

        return last.Item2;
    }

    /// <summary>The same with this in the place of its path.</summary>
    public Configuration Candidate(double[] values, Setting? path)
    {
        Setting?[] settings = [path, .. Tuning!.With, .. Settings, .. Tuning.Settings(values)];
        return Configure([.. settings.OfType<Setting>().DistinctBy(setting => setting.Parameter)]);
    }

    /// <summary>What scores its folds, with the family that the method itself is given.</summary>
    public FoldScore? FoldScore()
    {
        if (Tuning!.Criterion.Score is not { Name: Scores.FoldScore.Deviance, Family: null } deviance)
        {
            return Tuning.Criterion.Score;
        }

        var family = Settings.FirstOrDefault(setting => setting.Parameter.Name == "family")?.Text
            ?? Schema.Parameters.FirstOrDefault(parameter => parameter.Name == "family")?.Default;
        return Enum.TryParse<DevianceFamily>(family, ignoreCase: true, out var known)
            ? deviance with { Family = known }
            : deviance;
    }

    /// <summary>The key that the checkpoint of its final fit on a data set is stored under.</summary>
    public Key CheckpointKey(Key data) => Keys.Mix(Keys.Fit(data, Entry.Key), _codeHash);

    /// <summary>The key that one fit of its tuning on a data set is stored under.</summary>
    public Key FoldKey(Key data, FoldTask task)
    {
        var key = Keys.Mix(Keys.Mix(FoldStream(data, task), _codeHash), Candidate(task.Values).Forms);
        string[] scoring = Tuning!.Criterion.Details is { } details ? ["score", details] : [];
        string[] parts = [.. scoring, .. Tuning.Folds.Describe().SelectMany(part => new[] { part.Name, part.Text })];
        var hasMore = Tuning.IsCrossValidated && (parts.Length > 0 || Tuning.Path is not null);
        return hasMore ? key.With(Key.Of([.. parts, $"path {Tuning.Path is not null}"])) : key;
    }

    public Key FoldStream(Key data, FoldTask task)
    {
        var fit = Keys.Fit(data, Candidate(task.Values).Stream);
        return Tuning!.IsCrossValidated
            ? Keys.Fold(fit, Tuning.Folds.Count ?? 0, task.Repeat, task.Fold)
            : Keys.Figure(fit, Tuning.Criterion.Name);
    }

    /// <summary>Every configuration that is known before the study runs.</summary>
    public IEnumerable<Configuration> Known() =>
        Tuning?.Search.Known.SelectMany(values => new[] { Final(values), Candidate(values) }) ?? [Final([])];

    /// <summary>The roles that any of those configurations needs.</summary>
    public DataRoles Needs() => Known().Aggregate(DataRoles.None, (roles, known) => roles | Model.Needs(known.Parameters));

    private Configuration Configure(IReadOnlyList<Setting> settings) =>
        new(Model, Schema.Create(settings), Streams.Method(Model, settings), Keys.Forms(settings));
}
