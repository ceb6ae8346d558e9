using System.Text;
using SimGrid.Inputs;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Scripts.Cutting;

/// <summary>A file of a script, as interpreters get it and as keys hash it.</summary>
internal sealed record CodeFile(string Name, byte[] Content, string Sha256)
{
    public static CodeFile Whole(InputFile file) => new(file.Name, file.Content, file.Sha256);
}

/// <summary>
/// Takes <c>summarise</c> out of the files of a generator or a method, so that editing it changes no key. It is taken out of the
/// code that runs as well, so no fit can depend on what its key lacks. Keys follow from these rules, which may not change.
/// </summary>
internal static class SummaryCut
{
    /// <summary>The files stay whole if any other code in them uses the function.</summary>
    public static List<CodeFile> Of(IReadOnlyList<InputFile> files, Language language)
    {
        var cut = new List<CodeFile>();
        foreach (var file in files)
        {
            if (Language.Of(file.Name) != language || file.Content.AsSpan().IndexOf("summari"u8) < 0)
            {
                cut.Add(CodeFile.Whole(file));
            }
            else if (WithoutSummarise(file, language) is { } rest)
            {
                cut.Add(rest);
            }
            else
            {
                return [.. files.Select(CodeFile.Whole)];
            }
        }

        return cut;
    }

    // Latin-1 keeps every byte as it is. Null if the rest of the file uses the function.
    private static CodeFile? WithoutSummarise(InputFile file, Language language)
    {
        var text = Encoding.Latin1.GetString(file.Content);
        var definition = new CodeOutline(text, language).Definition() ?? 0..0;
        var before = text[..definition.Start];
        var after = text[definition.End..];
        if (new CodeOutline(before + after, language).MentionsSummarise())
        {
            return null;
        }

        // Messages keep their line numbers.
        var blank = new string('\n', text[definition].Count(character => character == '\n'));
        var hashed = new InputFile(file.Name, Encoding.Latin1.GetBytes(before + after));
        return new CodeFile(file.Name, Encoding.Latin1.GetBytes(before + blank + after), hashed.Sha256);
    }
}
