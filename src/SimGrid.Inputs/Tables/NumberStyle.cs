using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using SimGrid.Inputs.Documents;

namespace SimGrid.Inputs.Tables;

/// <summary>
/// How a table spells numbers. 1,234 can be two different numbers, so a mark is read as decimal or as grouping only when
/// another cell, of the column or else of the file, can be read in one way alone.
/// </summary>
/// <param name="Declared">What the user or the format says.</param>
/// <param name="Semicolons">Such files mostly come from places where 1.234 is a thousand and more.</param>
internal sealed partial record NumberStyle(DecimalMark? Declared, IReadOnlyList<Cells> Columns, bool Semicolons)
{
    private const int LongestNumber = 64;

    private List<DecimalMark>? _inFile;

    /// <summary>For formats that store numbers as numbers. Text in them is not second-guessed.</summary>
    public static NumberStyle Typed { get; } = new(DecimalMark.Point, [], false);

    public static bool IsMissing(ReadOnlySpan<byte> cell) =>
        cell is [] or [(byte)'.'] || (cell is [not (>= (byte)'0' and <= (byte)'9'), ..]
        && (Ascii.EqualsIgnoreCase(cell, "NA") || Ascii.EqualsIgnoreCase(cell, "NaN") || Ascii.EqualsIgnoreCase(cell, "N/A")
            || Ascii.EqualsIgnoreCase(cell, "#N/A") || Ascii.EqualsIgnoreCase(cell, "NULL") || Ascii.Equals(cell, "<NA>")));

    /// <summary>The column's decimal mark; null, with a row that needs it, if nothing shows which it is.</summary>
    public (DecimalMark? Mark, int Doubtful) MarkOf(Cells column)
    {
        if (Declared is { } declared)
        {
            return (declared, 0);
        }

        var (shown, doubtful) = Evidence(column);
        if (shown is not null || doubtful < 0)
        {
            return (shown ?? DecimalMark.Point, 0);
        }

        _inFile ??= [.. Columns.Select(each => Evidence(each).Shown).OfType<DecimalMark>().Distinct()];
        var usual = !Semicolons && !column[doubtful].Contains((byte)',');
        return (_inFile is [var only] ? only : usual ? DecimalMark.Point : null, doubtful);
    }

    public bool TryRead(ReadOnlySpan<byte> cell, DecimalMark mark, out double value)
    {
        if ((mark == DecimalMark.Point || !cell.Contains((byte)'.'))
            && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return double.IsFinite(value += 0.0);
        }

        var text = Plain(cell);
        value = text.Equals("TRUE", StringComparison.OrdinalIgnoreCase) ? 1 : 0;
        return value == 1 || text.Equals("FALSE", StringComparison.OrdinalIgnoreCase)
            || ((!ReferenceEquals(this, Typed) || !text.Contains(',', StringComparison.Ordinal)) && Read(text, mark, out value));
    }

    private static (DecimalMark? Shown, int Doubtful) Evidence(Cells column)
    {
        var doubtful = -1;
        for (var row = 0; row < column.Count; row++)
        {
            if (column[row].Length <= LongestNumber && column[row].ContainsAny((byte)'.', (byte)',')
                && Plain(column[row]) is var text)
            {
                var point = Read(text, DecimalMark.Point, out _);
                var comma = Read(text, DecimalMark.Comma, out _);
                if (point != comma)
                {
                    return (point ? DecimalMark.Point : DecimalMark.Comma, doubtful);
                }

                doubtful = point && doubtful < 0 ? row : doubtful;
            }
        }

        return (null, doubtful);
    }

    private static string Plain(ReadOnlySpan<byte> cell) => Encoding.UTF8.GetString(cell).Replace('\u2212', '-');

    // The comma style is the point style with the two marks exchanged.
    private static bool Read(string text, DecimalMark mark, out double value)
    {
        text = mark == DecimalMark.Point ? text : text.Replace('.', '\0').Replace(',', '.').Replace('\0', ',');
        var digits = Grouped().Match(text) is { Success: true } grouped
            ? text.Replace(grouped.Groups[1].Value, "", StringComparison.Ordinal) : text;
        return Scalars.TryNumber(digits, out value) && double.IsFinite(value += 0.0);
    }

    [GeneratedRegex(@"\A[+-]?[1-9][0-9]{0,2}([,' \u2019])[0-9]{3}(?:\1[0-9]{3})*(?:\.[0-9]*)?\z")]
    private static partial Regex Grouped();
}
