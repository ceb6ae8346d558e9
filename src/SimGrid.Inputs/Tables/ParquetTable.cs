using System.Globalization;
using System.Reflection;
using System.Text;
using Parquet;
using Parquet.Schema;
using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Tables;

/// <summary>Reads the flat columns of a Parquet file, each when it is first asked for. A line in a message is a row.</summary>
internal static class ParquetTable
{
    private const string Format = "Parquet";

    private static readonly MethodInfo ReadValues =
        typeof(ParquetTable).GetMethod(nameof(Values), BindingFlags.NonPublic | BindingFlags.Static)!;

    public static UserTable Read(byte[] bytes, string name) => TableFile.Guarded(name, Format, () =>
    {
        var reader = ParquetReader.CreateAsync(new MemoryStream(bytes)).GetAwaiter().GetResult();
        var fields = reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray).ToList();
        var groups = reader.Metadata!.RowGroups;
        var rows = groups.Sum(group => group.NumRows);
        if (fields.Count > InputLimits.TableColumns
            || rows > InputLimits.TableCells / Math.Max(1, fields.Count)
            || groups.Sum(group => group.TotalByteSize) > InputLimits.TableBytes
            || groups.Exists(group => group.NumRows < 0))
        {
            throw TableFile.TooLarge(name);
        }

        string[] header = [.. fields.Select(field => field.Name)];
        var columns = fields.ConvertAll(field => new Lazy<Cells>(() => ReadLater(field)));
        return new UserTable(
            new Place(name), header, column => columns[column].Value, (int)rows, row => row + 1, NumberStyle.Typed);

        Cells ReadLater(DataField field) => TableFile.Guarded(name, Format, () => Column(reader, field, name));
    });

    private static Cells Column(ParquetReader reader, DataField field, string name)
    {
        var cells = new Cells();
        var bytes = 0L;
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            var texts = field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>)
                ? Texts(group, field)
                : (IEnumerable<string?>)ReadValues.MakeGenericMethod(field.ClrType).Invoke(null, [group, field])!;
            foreach (var text in texts)
            {
                bytes += text?.Length ?? 0;
                if (bytes > InputLimits.TableBytes)
                {
                    throw TableFile.TooLarge(name);
                }

                cells.Add(Cells.Trim(Encoding.UTF8.GetBytes(text ?? "")));
            }
        }

        return cells;
    }

    private static string?[] Texts(ParquetRowGroupReader group, DataField field)
    {
        var texts = new string?[group.RowCount];
        group.ReadAsync(field, texts.AsMemory()).AsTask().GetAwaiter().GetResult();
        return texts;
    }

    private static IEnumerable<string?> Values<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        foreach (var value in field.IsNullable ? Optional<T>(group, field) : Required<T>(group, field))
        {
            yield return value switch
            {
                bool flag => flag ? "TRUE" : "FALSE",
                float single => ((double)single).ToString("R", CultureInfo.InvariantCulture),
                DateTime time => Cells.DateText(time),
                ReadOnlyMemory<byte> raw => Encoding.UTF8.GetString(raw.Span),
                _ => Convert.ToString(value, CultureInfo.InvariantCulture),
            };
        }
    }

    private static T?[] Optional<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        var values = new T?[group.RowCount];
        group.ReadAsync(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
        return values;
    }

    private static IEnumerable<T?> Required<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        var values = new T[group.RowCount];
        group.ReadAsync(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
        return values.Select(value => (T?)value);
    }
}
