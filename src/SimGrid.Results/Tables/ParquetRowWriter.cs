using System.IO.Compression;
using Parquet;
using Parquet.Schema;
using SimGrid.Studies;

namespace SimGrid.Results;

/// <summary>Writes a Parquet file a row group at a time, so that memory does not grow with it. It blocks its thread.</summary>
internal sealed class ParquetRowWriter : RowWriter
{
    private const int MostRows = 1 << 16;
    private const int MostCells = 1 << 19;

    private readonly ParquetWriter _writer;
    private readonly Column[] _columns;
    private readonly DataField[] _fields;
    private readonly Array[] _buffers;
    private readonly int _groupRows;
    private int _row;
    private int _column;

    public ParquetRowWriter(Stream stream, IReadOnlyList<Column> columns, IReadOnlyDictionary<string, string> metadata)
    {
        _columns = [.. columns];
        _groupRows = Math.Min(MostRows, MostCells / columns.Count);
        _fields = [.. columns.Select(column => new DataField(column.Name, ValueType(column.Type), isNullable: true))];
        _buffers = [.. columns.Select(column => Array.CreateInstance(
            column.Type == FactorType.Text ? typeof(ReadOnlyMemory<char>?) : ValueType(column.Type), 64))];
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

    public override void Text(string? value) => Add<ReadOnlyMemory<char>>(value?.AsMemory());

    public override void Real(double? value) => Add(value);

    public override void Whole(int? value) => Add(value);

    public override void Flag(bool? value) => Add(value);

    public override void EndRow()
    {
        _column = 0;
        if (++_row == _groupRows)
        {
            WriteGroup().GetAwaiter().GetResult();
        }
    }

    public override void Finish()
    {
        if (_row > 0)
        {
            WriteGroup().GetAwaiter().GetResult();
        }

        _writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private static Type ValueType(FactorType type) => type switch
    {
        FactorType.Whole => typeof(int?),
        FactorType.Real => typeof(double?),
        FactorType.Flag => typeof(bool?),
        _ => typeof(string),
    };

    private void Add<T>(T? value)
        where T : struct
    {
        var buffer = (T?[])_buffers[_column];
        if (_row == buffer.Length)
        {
            Array.Resize(ref buffer, Math.Min(_groupRows, 4 * _row));
            _buffers[_column] = buffer;
        }

        buffer[_row] = value;
        _column++;
    }

    private async Task WriteGroup()
    {
        using var group = _writer.CreateRowGroup();
        for (var i = 0; i < _fields.Length; i++)
        {
            await (_columns[i].Type switch
            {
                FactorType.Whole => Write<int>(i),
                FactorType.Real => Write<double>(i),
                FactorType.Flag => Write<bool>(i),
                _ => Write<ReadOnlyMemory<char>>(i),
            }).ConfigureAwait(false);
        }

        _row = 0;

        Task Write<T>(int column)
            where T : struct => group.WriteAsync(_fields[column], new ReadOnlyMemory<T?>((T?[])_buffers[column], 0, _row));
    }
}
