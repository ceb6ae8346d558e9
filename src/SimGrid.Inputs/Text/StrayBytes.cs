using System.Buffers;
using System.Text;
using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Text;

/// <summary>Decodes a file that is not valid UTF-8, and whose encoding nobody has named.</summary>
internal static class StrayBytes
{
    private const int MostLines = 100;

    /// <param name="isMarked">A byte order mark or the user says that it is UTF-8.</param>
    public static Memory<byte> ToUtf8(ReadOnlySpan<byte> text, bool isMarked, string name, Action<Problem> warn)
    {
        var codePage = TextFile.Named("windows-1252")!;
        var mended = new ArrayBufferWriter<byte>(text.Length);
        var faultyLines = new List<int>();
        var line = 1;
        var accents = 0;
        var strays = 0;
        var rest = text;
        while (!rest.IsEmpty)
        {
            if (Rune.DecodeFromUtf8(rest, out var rune, out var length) == OperationStatus.Done)
            {
                mended.Write(rest[..length]);
                accents += rune.IsAscii ? 0 : 1;
                line += rune.Value == '\n' ? 1 : 0;
            }
            else
            {
                Encoding.UTF8.GetBytes(codePage.GetString(rest[..length]), mended);
                strays++;
                if (faultyLines.Count < MostLines && faultyLines.LastOrDefault() != line)
                {
                    faultyLines.Add(line);
                }
            }

            rest = rest[length..];
        }

        // Text in a code page is valid UTF-8 only by rare chance.
        var place = new Place(name, faultyLines[0]);
        if (!isMarked && accents < strays)
        {
            warn(new Problem(
                place, "this is not UTF-8, so it is read as Windows-1252. If names look wrong, save the file as UTF-8"));
            return Encoding.UTF8.GetBytes(codePage.GetString(text));
        }

        var lines = Wording.List(faultyLines.Select(number => $"{number}"));
        warn(new Problem(
            place,
            $"the file is UTF-8 but for {Wording.Count(strays, "stray byte")}, at line {lines}. Only what is stray is read as "
            + "Windows-1252; check the text there"));
        return mended.WrittenSpan.ToArray();
    }
}
