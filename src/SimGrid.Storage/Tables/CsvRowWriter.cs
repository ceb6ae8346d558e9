using System.Buffers;
using System.Globalization;

namespace SimGrid.Storage.Tables;

/// <summary>Writes RFC 4180 CSV, with numbers that read back to the same bits and an empty cell for a missing value.</summary>
public sealed class CsvRowWriter : RowWriter
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n");

    private readonly TextWriter _output;
    private bool _inRow;

    public CsvRowWriter(TextWriter output, IEnumerable<string> header)
    {
        _output = output;
        foreach (var name in header)
        {
            Text(name);
        }

        EndRow();
    }

    public override void Text(string? value)
    {
        // A spreadsheet would run such a cell as a formula; the apostrophe keeps it text.
        if (LooksLikeFormula(value))
        {
            value = "'" + value;
        }

        if (value is not null && value.AsSpan().ContainsAny(NeedQuotes))
        {
            var escaped = value.Replace("\"", "\"\"", StringComparison.Ordinal);
            value = $"\"{escaped}\"";
        }

        Cell(value);
    }

    public override void Real(double? value)
    {
        if (value is { } number && double.IsInfinity(number))
        {
            Cell(Infinity(number));
        }
        else
        {
            Number(value);
        }
    }

    public override void Whole(int? value) => Number(value);

    public override void Flag(bool? value) => Cell(value switch { true => "true", false => "false", null => "" });

    public override void EndRow()
    {
        _output.Write('\n');
        _inRow = false;
    }

    private static bool LooksLikeFormula(string? text) =>
        text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !IsNumber(text);

    private static bool IsNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number);

    private void Number<T>(T? value)
        where T : struct, ISpanFormattable
    {
        Span<char> text = stackalloc char[32];
        var length = 0;
        if (value is { } number)
        {
            number.TryFormat(text, out length, default, CultureInfo.InvariantCulture);
        }

        Cell(text[..length]);
    }

    private void Cell(ReadOnlySpan<char> text)
    {
        if (_inRow)
        {
            _output.Write(',');
        }

        _output.Write(text);
        _inRow = true;
    }
}
