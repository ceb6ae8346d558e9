using System.Runtime.InteropServices;
using System.Text;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Tables;

/// <summary>
/// Writes a table in blocks of whole columns, which base R and numpy read at the speed of the disk and with no guess at a type.
/// docs/results.md gives the format.
/// </summary>
public sealed class TypedRowWriter : RowWriter
{
    private const string Heading = "simgrid table 1";
    private const int MostCells = 1 << 20;
    private const int Missing = int.MinValue;

    private readonly BinaryWriter _output;
    private readonly Block[] _blocks;
    private readonly int _blockRows;
    private int _column;
    private int _rows;

    public TypedRowWriter(BinaryWriter output, IReadOnlyList<TableColumn> columns)
    {
        _output = output;
        _blocks = [.. columns.Select(column => new Block(column.Type))];
        _blockRows = Math.Max(1, MostCells / columns.Count);
        WriteTexts([Heading]);
        WriteTexts([.. columns.Select(column => column.Name)]);
        WriteTexts([.. columns.Select(column => column.Type.ToString().ToLowerInvariant())]);
    }

    public override void Text(string? value) => _blocks[_column++].AddText(value);

    public override void Real(double? value) => _blocks[_column++].Reals.Add(value ?? double.NaN);

    public override void Whole(int? value) => _blocks[_column++].Wholes.Add(value ?? Missing);

    public override void Flag(bool? value) => Whole(value switch { true => 1, false => 0, null => null });

    public override void EndRow()
    {
        _column = 0;
        _rows++;
        if (_rows == _blockRows)
        {
            WriteBlock();
        }
    }

    public override void Finish()
    {
        if (_rows > 0)
        {
            WriteBlock();
        }

        _output.Write(0);
        _output.Flush();
    }

    private void WriteBlock()
    {
        _output.Write(_rows);
        foreach (var block in _blocks)
        {
            if (block.Type == FactorType.Text)
            {
                WriteTexts([.. block.Codes.Keys]);
            }

            _output.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(block.Wholes)));
            _output.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(block.Reals)));
            block.Clear();
        }

        _rows = 0;
    }

    private void WriteTexts(string[] texts)
    {
        var bytes = Encoding.UTF8.GetBytes(string.Concat(texts.Select(text => text.Replace('\0', '\uFFFD') + '\0')));
        _output.Write(texts.Length);
        _output.Write(bytes.Length);
        _output.Write(bytes);
    }

    /// <summary>One column's cells. Text is held as codes from 1.</summary>
    private sealed class Block(FactorType type)
    {
        private string? _lastText;
        private int _lastCode = Missing;

        public FactorType Type => type;

        public List<double> Reals { get; } = [];

        public List<int> Wholes { get; } = [];

        public OrderedDictionary<string, int> Codes { get; } = [];

        public void AddText(string? text)
        {
            // Most columns repeat one label for many rows.
            if (!ReferenceEquals(text, _lastText))
            {
                _lastText = text;
                _lastCode = text is null ? Missing : CodeOf(text);
            }

            Wholes.Add(_lastCode);
        }

        public void Clear()
        {
            Reals.Clear();
            Wholes.Clear();
            Codes.Clear();
            _lastText = null;
            _lastCode = Missing;
        }

        private int CodeOf(string text) => Codes.TryAdd(text, Codes.Count + 1) ? Codes.Count : Codes[text];
    }
}
