using SimGrid.Inputs.Documents;

namespace SimGrid.Storage.Folders;

/// <summary>Says how one form of a study differs from the one before, in the keys and files of the study itself.</summary>
internal static class FormChanges
{
    private const int LongestValue = 60;

    /// <summary>Empty if the two are the same form.</summary>
    public static List<string> Between(StoredStudy before, StoredStudy after)
    {
        if (before.HasFormOf(after))
        {
            return [];
        }

        var old = Values(NodeJson.Read(before.Resolved, default), "").ToLookup(each => each.Path, each => each.Text);
        var now = Values(NodeJson.Read(after.Resolved, default), "").ToLookup(each => each.Path, each => each.Text);
        var paths = old.Concat(now).Select(values => values.Key).Distinct();

        // A file that came or went is named by the key that reads it.
        var edited = after.Inputs.Where(file => before.Inputs.GetValueOrDefault(file.Key, file.Value) != file.Value);
        List<string> changes =
        [
            .. paths.Select(path => Change(path, old[path].FirstOrDefault(), now[path].FirstOrDefault())).OfType<string>(),
            .. edited.Select(file => $"{file.Key} was edited"),
        ];
        return changes.Count > 0 ? changes : ["it was run in another order, or by another version of SimGrid"];
    }

    private static string? Change(string path, string? before, string? after) => (before, after) switch
    {
        _ when before == after => null,
        (_, null) => $"{path} was removed",
        _ when Math.Max(before?.Length ?? 0, after.Length) > LongestValue => $"{path} changed",
        (null, _) => $"{path} was set to {after}",
        _ => $"{path} changed from {before} to {after}",
    };

    // Each value under its keys, as in methods.ols.level. Those that start with a dot are the packages' own.
    private static IEnumerable<(string Path, string Text)> Values(Node value, string path) => value is MapNode map
        ? map.Entries.Where(entry => !entry.Key.StartsWith('.'))
            .SelectMany(entry => Values(entry.Value, path == "" ? entry.Key : $"{path}.{entry.Key}"))
        : [(path, Spell(value))];

    private static string Spell(Node value) => value switch
    {
        ListNode list => $"[{string.Join(", ", list.Values.Select(Spell))}]",
        ScalarNode scalar => scalar.Text ?? "null",
        _ => $"{{{string.Join(", ", Values(value, "").Select(each => $"{each.Path}: {each.Text}"))}}}",
    };
}
