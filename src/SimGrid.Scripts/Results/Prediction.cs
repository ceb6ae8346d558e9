using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Results;

/// <summary>What a method predicts of some rows: a number or a class for each, or a probability for each class.</summary>
/// <param name="Numbers">Column after column.</param>
public sealed record Prediction(int Rows, double[] Numbers)
{
    public int Width => Numbers.Length / Rows;

    /// <summary>The classes that the numbers index, if it is text.</summary>
    public IReadOnlyList<string>? Levels { get; init; }

    public IReadOnlyList<string>? ColumnNames { get; init; }

    /// <summary>The class that one of its numbers stands for, if it is text; null if that is missing.</summary>
    public string? ClassAt(double code) => double.IsNaN(code) ? null : Levels![(int)code];

    /// <exception cref="FitException">It is not of so many rows.</exception>
    internal static Prediction Read(ScriptValue? given, int rows)
    {
        var value = Flat(given);
        var hasRows = value.Shape is [var first, ..]
            ? first == rows || (rows == 1 && value.Shape.Length == 1)
            : value.Count == rows;
        if (value.Count == 0 || !(hasRows || (rows == 1 && value.Shape is null)))
        {
            var size = value.Shape is { Length: > 1 } shape
                ? $"is {string.Join(" x ", shape)}"
                : $"has {Wording.Count(value.Count, "value")}";
            throw new FitException($"'prediction' {size}, and 'holdout' has {Wording.Count(rows, "row")}");
        }

        // As R's predict() gives it with an interval.
        return value.ColumnNames is ["fit", "lwr", "upr"]
            ? new Prediction(rows, value.Numbers[..rows])
            : new(rows, value.Numbers) { Levels = value.IsText ? value.Levels : null, ColumnNames = value.ColumnNames };
    }

    /// <summary>One for each value of a path: the last dimension of an array, or the items of a list.</summary>
    internal static Prediction[] ReadPath(ScriptValue? given, int rows, int values)
    {
        if (given is { Kind: ValueKind.List } list && list.Count == values && list.Items.All(item => item.Count >= rows))
        {
            return [.. list.Items.Select(item => Read(item, rows))];
        }

        var all = Read(given, rows);
        var last = Flat(given).Shape is [_, .., var extent] ? extent : all.Width;
        if (last != values && values > 1)
        {
            throw new FitException(
                $"with 'path', 'prediction' needs a column for each of the {values} values, and it has {last}. If the path "
                + "stops early, as glmnet's may, ask for each value, as in predict(model, x, s = lambda)");
        }

        var classes = given!.DimensionNames is [_, { Length: > 0 } names, _] ? names : null;
        var parts = all.Numbers.Chunk(all.Numbers.Length / values);
        return [.. parts.Select(part => all with { Numbers = part, ColumnNames = classes })];
    }

    // A vector or an array of numbers or text.
    private static ScriptValue Flat(ScriptValue? value) => value switch
    {
        null => throw new FitException("the fit returned no 'prediction' of 'holdout'"),
        { Kind: <= ValueKind.Factor } => value,
        { IsList: true } when TargetReader.HasParts(value) => Flat(new GivenParts(Target.Prediction, value).Estimate),
        { Kind: ValueKind.Frame, Items: [var only] } => only,
        { IsList: true, Items: [var first, ..] items } when items.All(item => item.IsNumbers && item.Count == first.Count) =>
            Matrix(value, first.Count),
        _ => throw new FitException("'prediction' must be numbers, classes or a matrix of the classes' probabilities"),
    };

    // A table's items are its columns, and a plain list's are rows.
    private static ScriptValue Matrix(ScriptValue list, int length)
    {
        if (list.Kind == ValueKind.Frame)
        {
            double[] columns = [.. list.Items.SelectMany(column => column.Numbers)];
            return new ScriptValue(ValueKind.Real, columns) { Shape = [length, list.Count], ColumnNames = list.Names };
        }

        double[] cells = [.. Enumerable.Range(0, length).SelectMany(column => list.Items.Select(row => row.Numbers[column]))];
        return new ScriptValue(ValueKind.Real, cells) { Shape = [list.Count, length] };
    }
}
