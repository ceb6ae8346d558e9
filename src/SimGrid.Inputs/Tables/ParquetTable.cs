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
        if (fields.Count > InputLimits.TableColumns || rows > InputLimits.TableCells / Math.Max(1, fields.Count)
            || groups.Sum(group => group.TotalByteSize) > InputLimits.TableBytes || groups.Exists(group => group.NumRows < 0))
        {
            throw TableFile.TooLarge(name);
        }

        var columns =
            fields.ConvertAll(field => new Lazy<Cells>(() => TableFile.Guarded(name, Format, () => Column(reader, field, name))));
        return new UserTable(
            new Place(name), [.. fields.Select(field => field.Name)], column => columns[column].Value, (int)rows, row => row + 1,
            NumberStyle.Typed);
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
                cells.Add((bytes += text?.Length ?? 0) <= InputLimits.TableBytes
                    ? Cells.Trim(Encoding.UTF8.GetBytes(text ?? ""))
                    : throw TableFile.TooLarge(name));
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
        var (optional, required) = field.IsNullable ? (new T?[group.RowCount], Array.Empty<T>()) : ([], new T[group.RowCount]);
        (field.IsNullable ? group.ReadAsync(field, optional.AsMemory()).AsTask()
            : group.ReadAsync(field, required.AsMemory()).AsTask())
            .GetAwaiter().GetResult();
        foreach (var value in optional.Concat(required.Select(each => (T?)each)))
        {
            yield return value switch
            {
                bool flag => flag ? "TRUE" : "FALSE",
                float single => ((double)single).ToString("R", CultureInfo.InvariantCulture),
                DateTime time =>
                    time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
                ReadOnlyMemory<byte> raw => Encoding.UTF8.GetString(raw.Span),
                _ => Convert.ToString(value, CultureInfo.InvariantCulture),
            };
        }
    }
}
