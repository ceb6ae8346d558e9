using System.IO.Compression;
using SimGrid.Core;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>What a script returned as <c>saved</c>, or a sampler's draws, as the bytes of a file.</summary>
/// <param name="Extension">"rds", "pickle" or "parquet".</param>
public sealed record SavedObject(string Extension, byte[] Content)
{
    internal static SavedObject Of(Language language, ReadOnlyMemory<byte> serialised) =>
        new(language.SavedExtension, language == Language.R ? Compressed(serialised) : serialised.ToArray());

    /// <summary>The bytes as the host of a language serialised them.</summary>
    /// <exception cref="FitException">It is another language's.</exception>
    internal ScriptValue For(Language language)
    {
        if (Extension != language.SavedExtension)
        {
            throw new FitException($"it takes 'saved', and {language.Name} cannot read this method's {Extension} files");
        }

        return new ScriptValue(ValueKind.Bytes, []) { Bytes = language == Language.R ? Expanded(Content) : Content };
    }

    private static byte[] Expanded(byte[] file)
    {
        using var zip = new GZipStream(new MemoryStream(file), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        zip.CopyTo(bytes);
        return bytes.ToArray();
    }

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
