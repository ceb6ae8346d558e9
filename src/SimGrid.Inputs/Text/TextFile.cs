using System.Text;
using System.Text.Unicode;
using SimGrid.Inputs.Messages;
using UtfUnknown;

namespace SimGrid.Inputs.Text;

/// <summary>The one place where users' files are opened and decoded.</summary>
public static class TextFile
{
    /// <summary>The key with which a study names a file's encoding.</summary>
    internal const string EncodingKey = "encoding:";

    private const char Undecoded = '\uFFFD';
    private const int DetectedBytes = 1 << 16;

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

    /// <summary>The file's text, by its byte order mark, or else in the named encoding, or else as UTF-8.</summary>
    /// <param name="setting">How the user can name an encoding for this file; null if there is no way.</param>
    public static string Decode(byte[] bytes, string name, Action<Problem> warn, Encoding? named = null, string? setting = null)
    {
        var fallback = named ?? Encoding.UTF8;
        using var reader = new StreamReader(new MemoryStream(bytes), fallback, detectEncodingFromByteOrderMarks: true);
        var text = reader.ReadToEnd();
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException(
                PlaceOf('\0'), $"this is not text, or is UTF-16 with no byte order mark. {Remedy(setting, "utf-16")}");
        }

        var encoding = reader.CurrentEncoding;
        if (text.Contains(Undecoded, StringComparison.Ordinal) && !(encoding is UTF8Encoding && Utf8.IsValid(bytes)))
        {
            text = named is null && !bytes.AsSpan().StartsWith(encoding.Preamble)
                ? DecodeDetected(bytes, text, PlaceOf(Undecoded), warn, setting)
                : throw new InputException(
                    PlaceOf(Undecoded), $"this line is not {encoding.WebName}. Correct it, or save the file as UTF-8");
        }

        // DOS ends a file with Ctrl-Z.
        return text.TrimEnd('\x1A');

        Place PlaceOf(char fault) => new(name, text.AsSpan(0, text.IndexOf(fault, StringComparison.Ordinal)).Count('\n') + 1);
    }

    /// <summary>As <see cref="Decode"/>, but a large table that is plain UTF-8 already is not copied.</summary>
    internal static ReadOnlyMemory<byte> ToUtf8(byte[] bytes, string name, Action<Problem> warn, Encoding? named, string setting)
    {
        var isPlain = named is null && Utf8.IsValid(bytes) && !bytes.AsSpan().ContainsAny((byte)0, (byte)0x1A);
        return isPlain
            ? bytes.AsMemory(bytes.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0)
            : Encoding.UTF8.GetBytes(Decode(bytes, name, warn, named, setting));
    }

    /// <summary>Null if there is no encoding of this name or code page.</summary>
    public static Encoding? Named(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var marker = new DecoderReplacementFallback($"{Undecoded}");
        try
        {
            var digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(digits, out var page)
                ? Encoding.GetEncoding(page, EncoderFallback.ReplacementFallback, marker)
                : Encoding.GetEncoding(name, EncoderFallback.ReplacementFallback, marker);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    // A few names are too little text for detection to be reliable: it takes Polish from Windows for ISO 8859-2, and a mixture
    // for Latin-1. So it is believed only where it confirms Windows-1252, the commonest code page. Otherwise it gives a hint.
    private static string DecodeDetected(byte[] bytes, string asUtf8, Place place, Action<Problem> warn, string? setting)
    {
        var western = Named("windows-1252")!;
        var start = Math.Max(0, bytes.AsSpan().IndexOfAnyExceptInRange((byte)0, (byte)127) - 100);
        var sample = bytes[start..Math.Min(bytes.Length, start + DetectedBytes)];
        var detected = CharsetDetector.DetectFromBytes(sample).Detected?.Encoding;
        var isPartlyUtf8 = asUtf8.Any(letter => !char.IsAscii(letter) && letter != Undecoded);

        // Detection takes text with only no-break spaces for ASCII.
        if (!isPartlyUtf8 && (detected is ASCIIEncoding || detected?.GetString(sample) == western.GetString(sample)))
        {
            warn(new Problem(
                place, $"this is not UTF-8, so it is read as Windows-1252. Check its names. {Remedy(setting, western.WebName)}"));
            return western.GetString(bytes);
        }

        var cause = isPartlyUtf8 ? "although other text in the file is" : "and the file's encoding is not clear";
        throw new InputException(place, $"this line is not UTF-8, {cause}. {Remedy(setting, (detected ?? western).WebName)}");
    }

    private static string Remedy(string? setting, string guess) =>
        setting is null ? "Save the file as UTF-8" : $"Save the file as UTF-8, or name its encoding, as in '{setting} {guess}'";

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
