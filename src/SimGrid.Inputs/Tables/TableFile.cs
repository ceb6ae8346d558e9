using System.IO.Compression;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Tables;

/// <summary>Reads a table in whichever format its first bytes show, whatever the file is called.</summary>
public static class TableFile
{
    public static UserTable Read(string path, Place namedAt, TableOptions options) =>
        Read(TextFile.ReadBytes(path, InputLimits.DataBytes, namedAt), path, options);

    internal static UserTable Read(byte[] bytes, string name, TableOptions options) => bytes switch
    {
        [0x1F, 0x8B, ..] => DelimitedText.Read(Guarded(name, "gzip", () => Unpack(bytes, name)), name, options),
        [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] =>
            Guarded(name, "Excel", () => Workbook.Read(bytes, name, options)),
        [(byte)'P', (byte)'A', (byte)'R', (byte)'1', 0x15 or 0x19, ..] => ParquetTable.Read(bytes, name),
        _ => DelimitedText.Read(bytes, name, options),
    };

    /// <summary>Libraries report a damaged file with whatever exception they happen to meet.</summary>
    internal static T Guarded<T>(string name, string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException(new Place(name), $"this is not a readable {format} file ({error.Message})");
        }
    }

    internal static InputException TooLarge(string name) => new(
        new Place(name),
        $"the table is larger than the limits of {Wording.Number(InputLimits.TableColumns)} columns, "
        + $"{Wording.Number(InputLimits.TableCells)} cells and {InputLimits.TableBytes >> 20} MiB unpacked");

    private static byte[] Unpack(byte[] bytes, string name)
    {
        using var packed = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
        using var whole = new MemoryStream();
        var buffer = new byte[1 << 16];
        for (var read = packed.Read(buffer); read > 0; read = packed.Read(buffer))
        {
            if (whole.Length + read > InputLimits.TableBytes)
            {
                throw TooLarge(name);
            }

            whole.Write(buffer, 0, read);
        }

        // The stream stops without a word at the end of a file that was cut short, but the trailer's length shows it.
        const int HeaderAndTrailer = 18;
        if (bytes.Length < HeaderAndTrailer || BitConverter.ToUInt32(bytes.AsSpan(^4)) > whole.Length)
        {
            throw new InvalidDataException("it is cut short");
        }

        return whole.ToArray();
    }
}
