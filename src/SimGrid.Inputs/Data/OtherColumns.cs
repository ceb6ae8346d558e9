using System.Globalization;
using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;

namespace SimGrid.Inputs.Data;

/// <summary>Reads the columns that scripts ask for and that have no role, each as the type that its cells show.</summary>
internal static class OtherColumns
{
    private const string DateFormat = "yyyy-MM-dd";

    private static readonly string[] InstantFormats =
    [
        DateFormat, "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd HH:mmK",
    ];

    public static Column Read(UserTable table, int column, string name, Action<Problem> warn)
    {
        var numbers = table.NumbersAmongText(column);
        if (Enumerable.Range(0, table.RowCount).All(row => numbers[row] is not null || table.IsMissing(row, column)))
        {
            return new Column(name, [.. numbers.Select(number => number ?? double.NaN)]);
        }

        var texts = table.OptionalTexts(column);
        if (ReadAll(texts, Flag) is { } flags)
        {
            return new Column(name, [.. flags], ColumnKind.Flag);
        }

        if (ReadAll(texts, Days) is { } days)
        {
            return new Column(name, [.. days]) { Class = ColumnClass.Date };
        }

        if (ReadAll(texts, Seconds) is { } seconds)
        {
            return new Column(name, [.. seconds]) { Class = ColumnClass.Instant };
        }

        WarnOfStrayText(table, column, numbers, "makes the whole column text", warn);
        var levels = texts.OfType<string>().Distinct().Order(StringComparer.Ordinal).ToList();
        var codes = levels.Numbered();
        var values = texts.Select(text => text is null ? double.NaN : codes[text]);
        return new Column(name, [.. values], ColumnKind.Text) { Levels = levels };
    }

    /// <summary>Text in a column that mostly holds numbers is more likely a typing error than a category.</summary>
    public static void WarnOfStrayText(UserTable table, int column, double?[] numbers, string effect, Action<Problem> warn)
    {
        var rows = Enumerable.Range(0, table.RowCount);
        var strays = rows.Where(row => numbers[row] is null && !table.IsMissing(row, column)).ToList();
        if (strays.Count == 0 || strays.Count > numbers.Count(number => number is not null))
        {
            return;
        }

        var cell = Wording.Quote(table.Text(strays[0], column));
        var name = Wording.Quote(table.Header[column]);
        warn(new Problem(table.PlaceOf(strays[0]), $"{cell} among the numbers of {name} {effect}"));
    }

    /// <summary>Null unless every cell that is not missing can be read in this way.</summary>
    private static double[]? ReadAll(string?[] texts, Func<string, double?> read)
    {
        var values = new double[texts.Length];
        foreach (var (row, text) in texts.Index())
        {
            if ((text is null ? double.NaN : read(text)) is not { } value)
            {
                return null;
            }

            values[row] = value;
        }

        return values;
    }

    private static double? Flag(string text) => bool.TryParse(text, out var flag) ? Convert.ToDouble(flag) : null;

    private static double? Days(string text)
    {
        var isDate = DateTime.TryParseExact(text, DateFormat, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date);
        return isDate ? (date - DateTime.UnixEpoch).TotalDays : null;
    }

    private static double? Seconds(string text)
    {
        var isInstant = DateTimeOffset.TryParseExact(
            text, InstantFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var instant);
        return isInstant ? (instant - DateTimeOffset.UnixEpoch).TotalSeconds : null;
    }
}
