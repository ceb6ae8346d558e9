using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Data;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Calling;

/// <summary>A function of a script that a tuning names, to draw its folds or to score them.</summary>
public sealed record UserFunction(Script Script, string Name)
{
    /// <summary>The folds that it makes of a data set.</summary>
    /// <param name="group">The column that a scikit-learn splitter gets as its groups.</param>
    /// <exception cref="FitException">It failed, or what it gave are no folds of so many rows.</exception>
    public Split[] Splits(
        ScriptSession session, ScriptScenario scenario, Draw draw, int rows, string? group, UInt128 seed, CancellationToken stop)
    {
        var isHeld = ScriptFitting.TakesHeldData(Script, scenario.Generator);
        if (isHeld && draw.Holding != session.For(Script, stop).Holding)
        {
            new ScriptGenerating(session, scenario).HoldAgain([draw], stop);
        }

        var table = draw.Sample!.Data;
        (string, ScriptValue)[] details =
        [
            ("slot", isHeld ? ScriptValue.OfWhole(draw.Slot) : ScriptValue.Null),
            ("data", isHeld ? ScriptValue.Null : ScriptFrames.Of(table.Rows, table.Regions)),
            ("response", ScriptValue.Of(scenario.ResponseOf(draw, isHeld))),
            ("group", group is null ? ScriptValue.Null : ScriptValue.Of(group)),
        ];
        var splits = ReadSplits(Call(session, "split", details, seed, stop), rows);
        foreach (var split in splits.DefaultIfEmpty(new Split([], [])))
        {
            var isWithin = split.Training.Concat(split.Held).All(row => row >= 0 && row < rows);
            if (!isWithin || split.Training.Length == 0 || split.Held.Length == 0 || split.Training.Intersect(split.Held).Any())
            {
                throw new FitException(
                    "each of the 'folds' needs rows to fit and other rows to hold out, numbered from "
                    + $"{Script.Language.FirstIndex} to {rows - 1 + Script.Language.FirstIndex}");
            }
        }

        return splits;
    }

    /// <summary>What it makes of a built-in model's predictions.</summary>
    /// <exception cref="FitException">It failed.</exception>
    public double Score(ScriptSession session, double[] responses, double[] predictions, UInt128 seed, CancellationToken stop)
    {
        return ReadScores(
            Call(session, "score", [("response", Vector(responses)), ("prediction", Vector(predictions))], seed, stop))[0];

        static ScriptValue Vector(double[] numbers) => new(ValueKind.Real, numbers) { Shape = [numbers.Length] };
    }

    internal static double[] ReadScores(ScriptValue scores) =>
    [
        .. scores.Elements().Select(score => score is { IsNumbers: true, Numbers: [var number] }
            ? number
            : throw new FitException("the function for 'score' must return one number")),
    ];

    private Split[] ReadSplits(ScriptValue folds, int rows)
    {
        if (folds.Kind <= ValueKind.Factor && folds.Count == rows && !folds.Numbers.Any(double.IsNaN))
        {
            return Split.ByFold(folds.Numbers);
        }

        if (folds is not { Kind: ValueKind.List, Count: > 0 })
        {
            throw new FitException(
                $"'folds' must give a fold for each of the {Wording.Count(rows, "row")} that are being fitted, a list of the "
                + "rows that each fold holds out, or a list of pairs of rows to fit and to hold out");
        }

        Split[] splits = [.. folds.Items.Select(SplitOf)];
        var areTrainingRows = splits.Length > 1 && folds.Items.All(fold => fold.Kind != ValueKind.List || fold.Count != 2)
            && splits.All(split => split.Held.Length > split.Training.Length);
        return areTrainingRows
            ? throw new FitException(
                "each of the 'folds' lists most of the rows, as caret lists those to fit. List the rows to hold out, or give "
                + "pairs of the rows to fit and to hold out")
            : splits;

        Split SplitOf(ScriptValue fold)
        {
            if (fold is not { Kind: ValueKind.List, Items: [var first, var second] })
            {
                return Split.Holding(Indices(fold), rows);
            }

            var isHeldFirst = fold.Names?[1].StartsWith("train", StringComparison.OrdinalIgnoreCase) == true;
            return isHeldFirst ? new Split(Indices(second), Indices(first)) : new Split(Indices(first), Indices(second));
        }

        int[] Indices(ScriptValue given) => given.Kind == ValueKind.Flag && given.Count == rows
            ? [.. Enumerable.Range(0, rows).Where(row => given.Numbers[row] == 1)]
            : Array.ConvertAll(
                given.Numbers, row => given.IsNumbers && double.IsInteger(row) ? (int)row - Script.Language.FirstIndex : -1);
    }

    private ScriptValue Call(
        ScriptSession session, string step, (string, ScriptValue)[] details, UInt128 seed, CancellationToken stop)
    {
        (string, ScriptValue)[] common = [("function", ScriptValue.Of(Name)), ("limits", ScriptLimits.For(savesData: false))];
        var answer = session.For(Script, stop).Call(Script, step, [.. common, .. details], [seed], new TimeLimit(null, stop))
            .Single();
        return answer.Failure is { } failure
            ? throw new FitException($"the function for '{(step == "split" ? "folds" : step)}' failed: {failure.Message}")
            : answer.Value;
    }
}
