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

    public static bool IsMissing(ReadOnlySpan<byte> cell) => cell switch
    {
        [] or [(byte)'.'] => true,
        [>= (byte)'0' and <= (byte)'9', ..] => false,
        _ => IsWordForMissing(cell),
    };

    /// <summary>Finds the column's decimal mark. False, with a row that needs it, if nothing shows which it is.</summary>
    public bool TryFindMark(Cells column, out DecimalMark mark, out int doubtfulRow)
    {
        var evidence = Declared is null ? EvidenceIn(column) : new Evidence(Declared, DoubtfulRow: null);
        if (evidence is not { Shown: null, DoubtfulRow: { } doubtful })
        {
            mark = evidence.Shown ?? DecimalMark.Point;
            doubtfulRow = 0;
            return true;
        }

        doubtfulRow = doubtful;
        _inFile ??= [.. Columns.Select(each => EvidenceIn(each).Shown).OfType<DecimalMark>().Distinct()];
        if (_inFile.Count == 1)
        {
            mark = _inFile[0];
            return true;
        }

        // A point is usually a decimal mark.
        mark = DecimalMark.Point;
        return !Semicolons && !column[doubtful].Contains((byte)',');
    }

    public bool TryRead(ReadOnlySpan<byte> cell, DecimalMark mark, out double value)
    {
        var mayBeInvariant = mark == DecimalMark.Point || !cell.Contains((byte)'.');
        if (mayBeInvariant && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            // Adding zero turns -0 into 0.
            value += 0.0;
            return double.IsFinite(value);
        }

        var text = Plain(cell);
        if (text.Equals("TRUE", StringComparison.OrdinalIgnoreCase))
        {
            value = 1;
            return true;
        }

        value = 0;
        if (text.Equals("FALSE", StringComparison.OrdinalIgnoreCase))
        {
            return true;
        }

        if (ReferenceEquals(this, Typed) && text.Contains(',', StringComparison.Ordinal))
        {
            return false;
        }

        return Read(text, mark, out value);
    }

    private static bool IsWordForMissing(ReadOnlySpan<byte> cell) =>
        Ascii.EqualsIgnoreCase(cell, "NA")
        || Ascii.EqualsIgnoreCase(cell, "NaN")
        || Ascii.EqualsIgnoreCase(cell, "N/A")
        || Ascii.EqualsIgnoreCase(cell, "#N/A")
        || Ascii.EqualsIgnoreCase(cell, "NULL")
        || Ascii.Equals(cell, "<NA>");

    private static Evidence EvidenceIn(Cells column)
    {
        int? doubtful = null;
        for (var row = 0; row < column.Count; row++)
        {
            var cell = column[row];
            if (cell.Length > LongestNumber || !cell.ContainsAny((byte)'.', (byte)','))
            {
                continue;
            }

            var text = Plain(cell);
            var point = Read(text, DecimalMark.Point, out _);
            var comma = Read(text, DecimalMark.Comma, out _);
            if (point != comma)
            {
                return new Evidence(point ? DecimalMark.Point : DecimalMark.Comma, doubtful);
            }

            if (point && comma)
            {
                doubtful ??= row;
            }
        }

        return new Evidence(Shown: null, doubtful);
    }

    private static string Plain(ReadOnlySpan<byte> cell) => Encoding.UTF8.GetString(cell).Replace('\u2212', '-');

    private static bool Read(string text, DecimalMark mark, out double value)
    {
        // The comma style is the point style with the two marks exchanged.
        if (mark == DecimalMark.Comma)
        {
            text = text.Replace('.', '\0').Replace(',', '.').Replace('\0', ',');
        }

        var grouped = Grouped().Match(text);
        if (grouped.Success)
        {
            text = text.Replace(grouped.Groups[1].Value, "", StringComparison.Ordinal);
        }

        var isNumber = Scalars.TryNumber(text, out value);
        value += 0.0;
        return isNumber;
    }

    [GeneratedRegex(@"\A[+-]?[1-9][0-9]{0,2}([,' \u2019])[0-9]{3}(?:\1[0-9]{3})*(?:\.[0-9]*)?\z")]
    private static partial Regex Grouped();

    /// <param name="Shown">The mark of the first cell that can be read in one way alone.</param>
    /// <param name="DoubtfulRow">The first cell before it that can be read in both.</param>
    private readonly record struct Evidence(DecimalMark? Shown, int? DoubtfulRow);
}
