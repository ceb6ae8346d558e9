using System.Buffers.Text;
using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Scripts;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Parameters;

/// <summary>The object that a level stands for, as the session serialised it.</summary>
/// <param name="Form">See <see cref="Setting.Form"/>.</param>
internal sealed record SessionObject(Node Level, Language Language, byte[] Bytes, string Form);

/// <summary>The keys that the R and Python packages write beside a script, for what YAML cannot say.</summary>
internal sealed class SessionKeys(MapNode map, Language language)
{
    private const string LevelsKey = ".levels", ObjectsKey = ".objects", PartsKey = ".parts";

    public static readonly string[] All = [LevelsKey, ObjectsKey, PartsKey];

    /// <summary>Null unless the component is a script.</summary>
    public static SessionKeys? Of(MapNode map, IComponent? component) =>
        component is ScriptComponent { Script.Language: var language } ? new SessionKeys(map, language) : null;

    /// <summary>A hash of each variable and function in the script, to tell the user which one has changed.</summary>
    public IEnumerable<(string Name, string Hash)> Parts() =>
        ((map[PartsKey] as MapNode)?.Entries ?? []).Select(part => ($"the session's {part.Key}", part.Value.AsText("a hash")));

    /// <summary>By label, the values that named levels enter streams by, as they would if the study file gave them.</summary>
    public IReadOnlyList<Entry> LevelValues(string factor) => ((map[LevelsKey] as MapNode)?[factor] as MapNode)?.Entries ?? [];

    /// <summary>Each is written as [level, base 64]. A third item is its form, which is otherwise the bytes.</summary>
    public IEnumerable<SessionObject> Objects(string factor) => ((map[ObjectsKey] as MapNode)?[factor]?.Items ?? []).Select(Read);

    private SessionObject Read(Node node) =>
        node.Items is [var level, ScalarNode { Text: { } bytes }, ..] items && Base64.IsValid(bytes)
            ? new SessionObject(level, language, Convert.FromBase64String(bytes), Key.Of(items[^1].AsText("a form")).ToString())
            : throw node.Expected($"an item of '{ObjectsKey}'", "a level and its bytes");
}
