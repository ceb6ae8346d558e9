using System.IO.Compression;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Scripts;

/// <summary>What a script returned as <c>saved</c>, as the bytes of a file that its language reads.</summary>
/// <param name="Extension">"rds" or "pickle".</param>
public sealed record SavedObject(string Extension, byte[] Content)
{
    internal static SavedObject Of(Language language, ReadOnlyMemory<byte> serialised) =>
        new(language.SavedExtension, language == Language.R ? Compressed(serialised) : serialised.ToArray());

    // As saveRDS does.
    private static byte[] Compressed(ReadOnlyMemory<byte> bytes)
    {
        using var file = new MemoryStream();
        using (var zip = new GZipStream(file, CompressionLevel.Fastest))
        {
            zip.Write(bytes.Span);
        }

        return file.ToArray();
    }
}
