using SimGrid.Core;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Results;

/// <summary>A table with a row for each part of each term, such as pivot_longer() and melt() give.</summary>
internal static class LongTable
{
    /// <summary>The table with a column for each part. Null unless one column has numbers and one names parts.</summary>
    public static List<(string Name, ScriptValue Values)>? Widened(List<(string Name, ScriptValue Values)> columns)
    {
        var texts = columns.FindAll(column => ResultTable.IsText(column.Values));
        var naming = texts.FindIndex(column => column.Name is not ("term" or "method") && NamesParts(column.Values));
        if (naming < 0 || columns.Except(texts).ToList() is not [var (_, numbers)])
        {
            return null;
        }

        var parts = texts[naming].Values.Texts();
        texts.RemoveAt(naming);
        var keys = texts.ConvertAll(column => column.Values.Texts());
        var wideRows = Enumerable.Range(0, parts.Length).GroupBy(row => string.Join('\0', keys.Select(key => key[row]))).ToList();
        var firsts = wideRows.ConvertAll(rows => rows.First());
        return
        [
            .. texts.Zip(keys, (column, key) => (column.Name, ScriptValue.OfTexts(firsts.ConvertAll(row => key[row])))),
            .. parts.Distinct().Select(part => (part, ScriptValue.List(wideRows.ConvertAll(rows => Cell(rows, part))))),
        ];

        ScriptValue Cell(IEnumerable<int> rows, string part) => rows.Where(row => parts[row] == part).ToList() switch
        {
            [] => ScriptValue.Of(double.NaN),
            [var row] => numbers.At(row),
            _ => throw new FitException($"the result has two rows for the '{part}' of one term"),
        };
    }

    private static bool NamesParts(ScriptValue column) => column.Texts().Any(PartNames.IsTelling);
}
