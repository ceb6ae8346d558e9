using SimGrid.Core;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Data;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Splitting;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Fitting;

/// <summary>
/// A method's folds of one data set. They depend on the data and the repeat alone, so all candidates share them.
/// </summary>
internal sealed class FoldsOfDraw(ScenarioData data, PlannedMethod method, Draw draw, Script? generator)
{
    private readonly Dictionary<int, Folds> _repeats = [];
    private FoldRows? _rows;

    /// <exception cref="FitException">The data have no response.</exception>
    public FoldRows Rows => _rows ??= RowsOf(draw, method, generator);

    /// <summary>The columns that the folds of these methods go by; null if none is cross-validated.</summary>
    public static List<string>? ColumnsOf(IEnumerable<PlannedMethod> methods)
    {
        var tunings = methods.Select(each => each.Tuning).OfType<TuningPlan>().Where(each => each.IsCrossValidated).ToList();
        return tunings.Count == 0 ? null : [.. tunings.SelectMany(each => each.Folds.Columns).Distinct()];
    }

    /// <summary>The rows as the method gets them: in the generator's own shape, or as a table.</summary>
    /// <exception cref="FitException">The data have no response.</exception>
    public static FoldRows RowsOf(Draw draw, PlannedMethod method, Script? generator)
    {
        if (method.Script is { } script && ScriptFitting.TakesHeldData(script, generator))
        {
            return RowsOf(draw);
        }

        return FoldRows.Of(draw.Sample!.Data) is { Response: not null } rows
            ? rows
            : throw NoResponse("the data have no column 'y'");
    }

    /// <summary>The rows of what a script generated.</summary>
    public static FoldRows RowsOf(Draw draw) => draw.Rows ?? throw NoResponse(draw.RowsFault);

    /// <exception cref="FitException">They cannot be drawn.</exception>
    public Folds Of(int repeat, CancellationToken cancellation)
    {
        if (!_repeats.TryGetValue(repeat, out var folds))
        {
            folds = Draw(repeat, cancellation);
            _repeats[repeat] = folds;
        }

        return folds;
    }

    /// <exception cref="FitException">They cannot be drawn.</exception>
    public Split Of(FoldTask task, CancellationToken cancellation)
    {
        var folds = Of(task.Repeat, cancellation);
        return method.Tuning!.Folds.Function is null || folds.Count == Of(repeat: 1, cancellation).Count
            ? folds.At(task.Fold - 1)
            : throw new FitException("the function for 'folds' must give equally many in each repeat");
    }

    private static FitException NoResponse(string? cause) =>
        new($"cross-validation needs a response, and {cause}. Give 'response' the name of the column or part to predict");

    private Folds Draw(int repeat, CancellationToken cancellation)
    {
        var rule = method.Tuning!.Folds;
        var stream = Keys.Folds(data.KeyOf(draw.Replication), repeat);
        if (rule.Function is not { } function)
        {
            return rule.Draw(Rows, draw.Sample!.Data, stream);
        }

        var splits = function.Splits(data.Session, data.ForScripts, draw, Rows.Count, rule.Group, stream.Value, cancellation);
        return new Folds(splits.Length, fold => splits[fold]);
    }
}
