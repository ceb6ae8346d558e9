using System.IO.Compression;
using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Tables;

/// <summary>
/// Writes a Parquet file a row group at a time, so that memory does not grow with it. One group is encoded on another
/// thread while the next is filled.
/// </summary>
internal sealed class ParquetRowWriter : RowWriter, IDisposable
{
    private const int MostRows = 1 << 15;
    private const int MostCells = 1 << 19;

    private readonly ParquetWriter _writer;
    private readonly DataField[] _fields;
    private readonly int _groupRows;
    private Buffer[] _filling;
    private Buffer[] _spare;
    private ReadOnlyMemory<char>?[] _text = [];
    private Task _encoding = Task.CompletedTask;
    private int _row;
    private int _column;

    public ParquetRowWriter(Stream stream, IReadOnlyList<TableColumn> columns, IReadOnlyDictionary<string, string> metadata)
    {
        _groupRows = Math.Min(MostRows, MostCells / columns.Count);
        _fields = [.. columns.Select(column => new DataField(column.Name, ValueType(column.Type), isNullable: true))];
        _filling = [.. columns.Select(_ => new Buffer())];
        _spare = [.. columns.Select(_ => new Buffer())];
        var options = new ParquetOptions
        {
            CompressionMethod = CompressionMethod.Snappy,
            CompressionLevel = CompressionLevel.Fastest,
        };
        foreach (var column in columns.Where(column => column.Type == FactorType.Text && column.Name != "seed"))
        {
            options.ColumnEncodingHints[column.Name] = EncodingHint.Dictionary;
        }

        _writer = ParquetWriter.CreateAsync(new ParquetSchema(_fields), stream, options).GetAwaiter().GetResult();
        _writer.CustomMetadata = metadata;
    }

    public override void Text(string? value) => Add(ref _filling[_column++].Texts, new TextCell(value));

    public override void Real(double? value) => Add(ref _filling[_column++].Reals, value);

    public override void Whole(int? value) => Add(ref _filling[_column++].Wholes, value);

    public override void Flag(bool? value) => Add(ref _filling[_column++].Flags, value);

    public override void EndRow()
    {
        _column = 0;
        _row++;
        if (_row == _groupRows)
        {
            Flush();
        }
    }

    public override void Finish()
    {
        Flush();
        _encoding.GetAwaiter().GetResult();
        _writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    /// <summary>Lets go of the stream. Without <see cref="Finish"/>, the file has no footer.</summary>
    public void Dispose() => _encoding.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();

    private static Type ValueType(FactorType type) => type switch
    {
        FactorType.Whole => typeof(int?),
        FactorType.Real => typeof(double?),
        FactorType.Flag => typeof(bool?),
        _ => typeof(string),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add<T>(ref T[] cells, T value)
    {
        if (_row == cells.Length)
        {
            Array.Resize(ref cells, Math.Min(_groupRows, Math.Max(64, 8 * _row)));
        }

        cells[_row] = value;
    }

    private void Flush()
    {
        _encoding.GetAwaiter().GetResult();
        var full = _filling;
        var rows = _row;
        (_filling, _spare) = (_spare, _filling);
        _row = 0;
        _encoding = rows == 0 ? Task.CompletedTask : Task.Run(() => Encode(full, rows));
    }

    private async Task Encode(Buffer[] columns, int rows)
    {
        if (_text.Length < rows)
        {
            _text = new ReadOnlyMemory<char>?[rows];
        }

        using var group = _writer.CreateRowGroup();
        foreach (var (field, column) in _fields.Zip(columns))
        {
            var writing = column switch
            {
                { Texts.Length: > 0 } => Write(field, AsMemories(column.Texts, rows)),
                { Reals.Length: > 0 } => Write(field, column.Reals),
                { Wholes.Length: > 0 } => Write(field, column.Wholes),
                _ => Write(field, column.Flags),
            };
            await writing;
        }

        Task Write<T>(DataField field, T?[] cells)
            where T : struct => group.WriteAsync(field, new ReadOnlyMemory<T?>(cells, 0, rows));
    }

    private ReadOnlyMemory<char>?[] AsMemories(TextCell[] cells, int rows)
    {
        for (var row = 0; row < rows; row++)
        {
            _text[row] = cells[row].Value?.AsMemory();
        }

        return _text;
    }

    // A struct, because every store into an array of a reference type pays for a type check.
    private readonly record struct TextCell(string? Value);

    /// <summary>A column's cells. Only the array of its type is ever filled.</summary>
    private sealed class Buffer
    {
        public TextCell[] Texts = [];
        public double?[] Reals = [];
        public int?[] Wholes = [];
        public bool?[] Flags = [];
    }
}
