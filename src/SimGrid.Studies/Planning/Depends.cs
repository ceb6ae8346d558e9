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
        study = WithFiles(study);
        if (study["data"] is { } data)
        {
            study = study.With("data", OfScript(data));
        }

        if (study["methods"] is MapNode methods)
        {
            var entries = methods.Entries.Select(method => method with { Value = OfScript(method.Value) });
            study = study.With("methods", methods with { Entries = [.. entries] });
        }

        return study;
    }

    private Node OfScript(Node node) => node is MapNode map && map[StudyCode.ScriptKey] is not null ? WithFiles(map) : node;

    private MapNode WithFiles(MapNode map)
    {
        if (map[Key] is not { } names || !names.Items.Any(IsPattern))
        {
            return map;
        }

        var files = names.Items.SelectMany(name => IsPattern(name) ? Files(name) : [name]);
        return map.With(Key, new ListNode(names.Place, [.. files]));
    }

    // Anything else is left for the reader of files, which names its fault.
    private bool IsPattern(Node name) =>
        name is ScalarNode { Text: { Length: > 0 } text } && !Path.IsPathRooted(text) && FilePattern.IsPattern(Root, text);

    // With the study file among them, adding a level would outdate every fit.
    private IEnumerable<Node> Files(Node pattern) =>
        FilePattern.Files(Root, pattern.AsText($"'{Key}'"), pattern.Place)
            .Where(name => Path.GetFullPath(name, Root) != _studyFile)
            .Select(name => new ScalarNode(pattern.Place, name, Quoted: true));
}
