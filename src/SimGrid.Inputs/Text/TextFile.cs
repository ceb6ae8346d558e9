using System.Text;
using System.Text.Unicode;
using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Text;

/// <summary>The one place where users' files are opened and decoded.</summary>
public static class TextFile
{
    public static byte[] ReadBytes(string path, int limit, Place place)
    {
        try
        {
            // Excel keeps its file open for writing, and Windows then admits only a reader that allows that.
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

            // Read to the end rather than trust a length, which a pipe does not have.
            using var bytes = new MemoryStream();
            var buffer = new byte[1 << 16];
            for (var read = stream.Read(buffer); read > 0; read = stream.Read(buffer))
            {
                bytes.Write(buffer, 0, read);
                if (bytes.Length > limit || (stream.CanSeek && stream.Length > limit))
                {
                    throw new InputException(place, $"{path} is larger than the limit of {limit >> 20} MiB");
                }
            }

            return bytes.ToArray();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(place, error switch
            {
                FileNotFoundException or DirectoryNotFoundException => $"there is no file {path}{Hint(path)}",
                _ when Directory.Exists(path) => $"{path} is a folder, not a file",
                _ => $"cannot read {Wording.Printable(path)}: {error.Message}",
            });
        }
    }

    /// <summary>
    /// The file as UTF-8. Unicode is recognised in any form. Anything else is a code page, which the bytes do not name, so
    /// without <paramref name="encoding"/> the commonest is taken, with a warning. Digits are the same in all of them.
    /// </summary>
    internal static ReadOnlyMemory<byte> ToUtf8(byte[] bytes, string name, Encoding? encoding, Action<Problem> warn)
    {
        var (marked, skip) = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0),
            [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => (encoding, 0),
        };
        var text = marked is null or UTF8Encoding ? bytes.AsMemory(skip) : Convert(marked);
        var zero = text.Span.IndexOf((byte)0);
        if (zero >= 0)
        {
            throw new InputException(new Place(name, text.Span[..zero].Count((byte)'\n') + 1), "this is not a text file");
        }

        if (!Utf8.IsValid(text.Span))
        {
            text = StrayBytes.ToUtf8(text.Span, isMarked: marked is UTF8Encoding, name, warn);
        }

        // DOS ends a file with Ctrl-Z.
        return text.TrimEnd((byte)0x1A);

        Memory<byte> Convert(Encoding from) => Encoding.Convert(from, Encoding.UTF8, bytes, skip, bytes.Length - skip);
    }

    public static string Decode(byte[] bytes, string name, Action<Problem> warn) =>
        Encoding.UTF8.GetString(ToUtf8(bytes, name, null, warn).Span);

    /// <summary>Null if there is no encoding of this name or code page.</summary>
    public static Encoding? Named(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            var digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(digits, out var page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    private static string Hint(string path)
    {
        var folder = new DirectoryInfo(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
        if (!folder.Exists)
        {
            return "";
        }

        var files = folder.EnumerateFiles("*", new EnumerationOptions()).Take(10_000);
        var similar = files.Select(file => file.Name).Order(StringComparer.Ordinal);
        return Wording.Nearest(Path.GetFileName(path), similar) is { } nearest ? $"; did you mean {Wording.Quote(nearest)}?" : "";
    }
}
