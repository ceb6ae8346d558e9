using System.Globalization;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Results;

/// <summary>Names the cells of a matrix or an array, so that they are matched with a truth whatever their order.</summary>
internal static class Arrays
{
    /// <summary>Its cells by columns, with names such as "a,b". Null unless it is an array with names for a dimension.</summary>
    public static ScriptValue? AsVector(ScriptValue value)
    {
        if (value is { Kind: ValueKind.Frame, RowNames: { } rows, Names: { } columns, Items: [var first, ..] items }
            && items.All(column => column.IsNumbers))
        {
            value = new ScriptValue(first.Kind == ValueKind.Flag ? first.Kind : ValueKind.Real, [.. items.SelectMany(NumbersOf)])
            {
                Shape = [rows.Count, columns.Count],
                DimensionNames = [[.. rows], [.. columns]],
                Names = columns.Count == 1 ? rows : null,
            };
            return value.Names is null ? AsVector(value) ?? value : value;
        }

        // Names that repeat, as cbind() can leave them, tell nothing apart.
        if (value is not { IsNumbers: true, Names: null, Shape: { } shape, DimensionNames: { } names }
            || !names.Where(AreDistinct).Any(each => each.Length > 1))
        {
            return null;
        }

        var labels = shape.Zip(names, (extent, own) => own.Length > 0 && AreDistinct(own) ? own : Numbered(extent));
        return value with { Names = labels.Aggregate(Crossed) };

        static double[] NumbersOf(ScriptValue column) => column.Numbers;
    }

    private static bool AreDistinct(string[] names) => !names.Contains("") && names.Distinct().Count() == names.Length;

    private static string[] Numbered(int count) =>
        [.. Enumerable.Range(1, count).Select(number => number.ToString(CultureInfo.InvariantCulture))];

    private static string[] Crossed(string[] faster, string[] slower) =>
        [.. slower.SelectMany(outer => faster.Select(inner => $"{inner},{outer}"))];
}
