using System.Text;

namespace SimGrid.Studies.Documents;

/// <summary>The one place where users' files are opened and decoded.</summary>
internal static class TextFile
{
    public static byte[] ReadBytes(string path, int limit, Place place)
    {
        try
        {
            // Read to the end rather than trust a length, which a pipe does not have.
            using var stream = File.OpenRead(path);
            using var bytes = new MemoryStream();
            var buffer = new byte[1 << 16];
            for (int read; (read = stream.Read(buffer)) > 0;)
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

    /// <summary>Decodes UTF-8, or what a byte-order mark declares. Anything else would be a guess.</summary>
    public static string Decode(byte[] bytes, string name)
    {
        using var reader = new StreamReader(new MemoryStream(bytes), Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        var text = reader.ReadToEnd();
        var bad = text.AsSpan().IndexOfAny('\0', '\uFFFD');
        return bad < 0
            ? text
            : throw new InputException(
                new Place(name, text.AsSpan(0, bad).Count('\n') + 1), "this is not UTF-8 text; save the file as UTF-8");
    }

    private static string Hint(string path)
    {
        var folder = new DirectoryInfo(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
        var similar = folder.Exists
            ? folder.EnumerateFiles("*", new EnumerationOptions()).Select(file => file.Name).Take(10_000)
                .Order(StringComparer.Ordinal)
            : Enumerable.Empty<string>();
        return Wording.Nearest(Path.GetFileName(path), similar) is { } nearest ? $"; did you mean {Wording.Quote(nearest)}?" : "";
    }
}
