using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Documents;

/// <summary>Lays a profile or a <c>--set</c> over a study: keys merge, lists and values replace, null removes.</summary>
public static class Overlay
{
    public static MapNode Merge(MapNode original, MapNode changes)
    {
        var entries = new OrderedDictionary<string, Entry>(
            original.Entries.Select(entry => KeyValuePair.Create(entry.Key, entry)));
        foreach (var change in changes.Entries)
        {
            var old = entries.GetValueOrDefault(change.Key);
            if (change.Value.IsNull && old is not null)
            {
                entries.Remove(change.Key);
            }
            else if (old?.Value is MapNode before && change.Value is MapNode after)
            {
                entries[change.Key] = old with { Value = Merge(before, after) };
            }
            else
            {
                entries[change.Key] = change;
            }
        }

        return original with { Entries = [.. entries.Values] };
    }

    public static MapNode Set(MapNode study, string assignment)
    {
        var place = new Place($"--set {Wording.Printable(assignment)}");
        if (assignment.Split('=', 2) is not [{ Length: > 0 } path, { Length: > 0 } text]
            || path.Count(c => c == '.') > InputLimits.StudyDepth)
        {
            throw new InputException(place, "write a path and a value, such as --set data.n=100");
        }

        return Merge(study, Nest(study, path, YamlReader.ReadValue(text, place), place));
    }

    private static MapNode Nest(MapNode? existing, string path, Node value, Place place)
    {
        // A method's label may itself hold dots, so a key that exists wins over the first dot.
        var longestExisting = existing?.Entries
            .Select(entry => entry.Key)
            .Where(name => path == name || path.StartsWith(name + ".", StringComparison.Ordinal))
            .MaxBy(name => name.Length);
        var key = longestExisting ?? path.Split('.')[0];
        var inner = key == path ? value : Nest(existing?[key] as MapNode, path[(key.Length + 1)..], value, place);
        return new MapNode(place, [new Entry(key, place, inner)]);
    }
}
