using System.Globalization;
using System.Text.Json;

namespace SimGrid.Storage.Tables;

/// <summary>Writes a JSON array with one object on each line.</summary>
public sealed class JsonRowWriter(TextWriter output, IReadOnlyList<string> header) : RowWriter
{
    private readonly string[] _names = [.. header.Select(Quote)];
    private int _column;
    private bool _anyRow;

    public override void Text(string? value) => Cell(value is null ? null : Quote(value));

    public override void Real(double? value) => Cell(value switch
    {
        null or double.NaN => null,
        double.PositiveInfinity or double.NegativeInfinity => Quote(Infinity(value.Value)), // JSON has no such number
        _ => value.Value.ToString(CultureInfo.InvariantCulture),
    });

    public override void Whole(int? value) => Cell(value?.ToString(CultureInfo.InvariantCulture));

    public override void Flag(bool? value) => Cell(value switch { true => "true", false => "false", null => null });

    public override void EndRow()
    {
        output.Write('}');
        _column = 0;
        _anyRow = true;
    }

    public override void Finish() => output.Write(_anyRow ? "\n]\n" : "[]\n");

    private static string Quote(string text) => $"\"{JsonEncodedText.Encode(text)}\"";

    private void Cell(string? json)
    {
        if (_column == 0)
        {
            output.Write(_anyRow ? ",\n  {" : "[\n  {");
        }
        else
        {
            output.Write(", ");
        }

        output.Write($"{_names[_column]}: {json ?? "null"}");
        _column++;
    }
}
