using System.Text.Json;
using SimGrid.Studies.Planning;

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

        List<string> changes =
        [
            .. OfValues("", before.Resolved, after.Resolved),
            .. OfFiles(before.Inputs, after.Inputs),
            .. OfVersions(before.Layout, after.Layout),
        ];
        return changes.Count > 0 ? changes : ["it was reordered, or run by another version of SimGrid"];
    }

    private static IEnumerable<string> OfValues(string path, JsonElement before, JsonElement after)
    {
        if (before.ValueKind != JsonValueKind.Object || after.ValueKind != JsonValueKind.Object)
        {
            return JsonElement.DeepEquals(before, after) ? [] : [Changed(path, before, after)];
        }

        var keys = before.EnumerateObject().Concat(after.EnumerateObject()).Select(entry => entry.Name).Distinct();
        return keys.SelectMany(key => OfKey(path.Length == 0 ? key : $"{path}.{key}", key, before, after));
    }

    private static IEnumerable<string> OfKey(string path, string key, JsonElement before, JsonElement after)
    {
        if (!after.TryGetProperty(key, out var now))
        {
            return [$"{path} was removed"];
        }

        if (before.TryGetProperty(key, out var old))
        {
            return OfValues(path, old, now);
        }

        var value = now.ValueKind == JsonValueKind.Object ? null : Spell(now);
        return [value is null ? $"{path} was added" : $"{path} was set to {value}"];
    }

    private static string Changed(string path, JsonElement before, JsonElement after) =>
        Spell(before) is { } from && Spell(after) is { } to ? $"{path} changed from {from} to {to}" : $"{path} changed";

    // Null if it is too long to show.
    private static string? Spell(JsonElement value)
    {
        var text = Text(value);
        return text.Length <= LongestValue ? text : null;

        static string Text(JsonElement value) => value.ValueKind switch
        {
            JsonValueKind.Array => $"[{string.Join(", ", value.EnumerateArray().Select(Text))}]",
            JsonValueKind.Object =>
                $"{{{string.Join(", ", value.EnumerateObject().Select(entry => $"{entry.Name}: {Text(entry.Value)}"))}}}",
            JsonValueKind.String => value.GetString()!,
            _ => value.GetRawText(),
        };
    }

    // A file that came or went is named by the key that reads it.
    private static IEnumerable<string> OfFiles(
        IReadOnlyDictionary<string, string> before, IReadOnlyDictionary<string, string> after) =>
        from file in after
        where before.TryGetValue(file.Key, out var hash) && hash != file.Value
        select $"{file.Key} was edited";

    private static IEnumerable<string> OfVersions(StudyLayout before, StudyLayout after)
    {
        var ofMethods =
            from method in after.Methods
            join old in before.Methods on method.Label equals old.Label
            select OfVersion("model", old.Settings, method.Settings);
        return ofMethods.Prepend(OfVersion("generator", before.DataSettings, after.DataSettings)).OfType<string>().Distinct();
    }

    private static string? OfVersion(
        string kind, IReadOnlyDictionary<string, string> before, IReadOnlyDictionary<string, string> after)
    {
        var name = after.GetValueOrDefault(kind);
        var from = before.GetValueOrDefault($"{kind} version");
        var to = after.GetValueOrDefault($"{kind} version");
        return name == before.GetValueOrDefault(kind) && from != to ? $"{name} is run as version {to}, not {from}" : null;
    }
}
