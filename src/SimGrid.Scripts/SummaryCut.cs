using System.Collections.Concurrent;
using System.Text;
using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>
/// Takes <c>summarise</c> out of the files of a generator or a method, so that editing it changes no key. It is taken out of the
/// code that runs as well, so no fit can depend on what its key lacks. The language's own parser says where it is.
/// </summary>
internal static class SummaryCut
{
    // By a file's hash, since a study is read once for each of its profiles. Null for a file that does not parse.
    private static readonly ConcurrentDictionary<string, List<Statement>?> Parsed = [];

    /// <summary>The files stay whole if any other code in them mentions the function.</summary>
    /// <param name="whole">The script with these files as they are.</param>
    /// <exception cref="FitException">There is no interpreter to parse them.</exception>
    public static List<CodeFile> Of(Script whole, IReadOnlyList<InputFile> files)
    {
        List<CodeFile> uncut = [.. files.Select(CodeFile.Whole)];
        var suspects = files.Where(file => Language.Of(file.Name) == whole.Language && HasWord(file)).ToList();
        if (!suspects.Exists(MayDefineIt))
        {
            return uncut;
        }

        using var session = new ScriptSession(new ScriptSet(home: null));
        var cut = files.Select(file => suspects.Contains(file) ? Cut(file, Statements(file)) : CodeFile.Whole(file));
        List<CodeFile> possible = [.. cut.OfType<CodeFile>()];
        return possible.Count == files.Count ? possible : uncut;

        List<Statement>? Statements(InputFile file) => Parsed.GetOrAdd(file.Sha256, _ => Parse(file, whole, session));
    }

    private static bool HasWord(InputFile file) => file.Content.AsSpan().IndexOf("summari"u8) >= 0;

    // This spares most scripts the start of an interpreter.
    private static bool MayDefineIt(InputFile file) => Encoding.UTF8.GetString(file.Content).TrimStart('\uFEFF').Split('\n')
        .Any(line => Array.Exists(["summari", "def summari"], start => line.StartsWith(start, StringComparison.Ordinal)));

    private static List<Statement>? Parse(InputFile file, Script whole, ScriptSession session)
    {
        var interpreter = session.Start(whole);
        try
        {
            var code = new ScriptValue(ValueKind.Bytes, []) { Bytes = file.Content };
            return [.. interpreter.Ask(whole, "outline", [("code", code)], default).Items.Select(Statement.Of)];
        }
        catch (FitException) when (interpreter.IsAlive)
        {
            // Loading it will say why.
            return null;
        }
    }

    // Null unless the function is defined at most once, on lines of its own, and is mentioned nowhere else.
    private static CodeFile? Cut(InputFile file, List<Statement>? statements)
    {
        // Latin-1 keeps every byte as it is. A lone carriage return ends a line for some parsers only.
        var lines = Encoding.Latin1.GetString(file.Content).Split('\n');
        if (statements is null || Array.Exists(lines, line => line.TrimEnd('\r').Contains('\r')))
        {
            return null;
        }

        return statements.FindAll(statement => statement.Mentions) switch
        {
            [] => CodeFile.Whole(file),
            [{ Defines: true } only] when statements.Count(only.SharesLineWith) == 1 =>
                Without(only, file.Name, lines, statements.FindLast(each => each.Last < only.First)?.Last ?? 0),
            _ => null,
        };
    }

    // The comment above it and the blank lines above that leave the hash too, so that adding the function changes no key.
    private static CodeFile Without(Statement definition, string name, string[] lines, int endOfPrevious)
    {
        var between = lines[endOfPrevious..(definition.First - 1)].AsEnumerable().Reverse();
        var staying = between.SkipWhile(line => line.TrimStart().StartsWith('#')).SkipWhile(string.IsNullOrWhiteSpace).Count();
        var after = lines[definition.Last..];
        string[] hashed = [.. lines[..(endOfPrevious + staying)], .. after.All(string.IsNullOrWhiteSpace) ? [""] : after];

        // Messages keep their line numbers.
        var run = lines.Select((line, index) => index >= definition.First - 1 && index < definition.Last ? "" : line);
        return new CodeFile(name, Bytes(run), new InputFile(name, Bytes(hashed)).Sha256);

        static byte[] Bytes(IEnumerable<string> text) => Encoding.Latin1.GetBytes(string.Join('\n', text));
    }

    /// <summary>A top-level statement, with its lines counted from 1.</summary>
    private sealed record Statement(int First, int Last, bool Defines, bool Mentions)
    {
        public static Statement Of(ScriptValue row) =>
            new((int)row.Numbers[0], (int)row.Numbers[1], row.Numbers[2] == 1, row.Numbers[3] == 1);

        public bool SharesLineWith(Statement other) => other.First <= Last && First <= other.Last;
    }
}
