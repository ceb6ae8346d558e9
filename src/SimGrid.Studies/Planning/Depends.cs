using SimGrid.Inputs;
using SimGrid.Inputs.Documents;

namespace SimGrid.Studies.Planning;

/// <summary>
/// Writes out the folders and globs under <c>depends</c> as the files that they stand for now. The study is stored in that form,
/// so a resumed run or a worker has the same files without looking in any folder.
/// </summary>
internal sealed class Depends(string studyFile)
{
    private const string Key = StudyCode.DependsKey;

    private readonly string _studyFile = Path.GetFullPath(studyFile);

    private string Root => Path.GetDirectoryName(_studyFile)!;

    public MapNode WriteOut(MapNode study)
    {
        var leftOut = LeftOut(study);
        study = WithFiles(study, leftOut);
        foreach (var key in new[] { "data", SummaryReader.Key })
        {
            if (study[key] is { } part)
            {
                study = study.With(key, OfScript(part, leftOut));
            }
        }

        if (study["methods"] is MapNode methods)
        {
            var entries = methods.Entries.Select(method => method with { Value = OfScript(method.Value, leftOut) });
            study = study.With("methods", methods with { Entries = [.. entries] });
        }

        return study;
    }

    // With the study file among them, adding a level would outdate every fit, and so would editing a script that only summarises.
    private string?[] LeftOut(MapNode study)
    {
        var methods = (study["methods"] as MapNode)?.Entries.Select(method => method.Value) ?? [];
        var makersOfFits = methods.Append(study["data"]).Select(ScriptOf);
        var summary = ScriptOf(study[SummaryReader.Key]);
        return makersOfFits.Contains(summary) ? [_studyFile] : [_studyFile, summary];
    }

    private string? ScriptOf(Node? node) =>
        (node as MapNode)?[StudyCode.ScriptKey] is ScalarNode { Text: { } name } && !name.Contains('\0', StringComparison.Ordinal)
            ? Path.GetFullPath(name, Root)
            : null;

    private Node OfScript(Node node, string?[] leftOut) =>
        node is MapNode map && map[StudyCode.ScriptKey] is not null ? WithFiles(map, leftOut) : node;

    private MapNode WithFiles(MapNode map, string?[] leftOut)
    {
        if (map[Key] is not { } names || !names.Items.Any(IsPattern))
        {
            return map;
        }

        var files = names.Items.SelectMany(name => IsPattern(name) ? Files(name, leftOut) : [name]);
        return map.With(Key, new ListNode(names.Place, [.. files]));
    }

    // Anything else is left for the reader of files, which names its fault.
    private bool IsPattern(Node name) =>
        name is ScalarNode { Text: { Length: > 0 } text } && !Path.IsPathRooted(text) && FilePattern.IsPattern(Root, text);

    private IEnumerable<Node> Files(Node pattern, string?[] leftOut) =>
        FilePattern.Files(Root, pattern.AsText($"'{Key}'"), pattern.Place)
            .Where(name => !leftOut.Contains(Path.GetFullPath(name, Root)))
            .Select(name => new ScalarNode(pattern.Place, name, Quoted: true));
}
