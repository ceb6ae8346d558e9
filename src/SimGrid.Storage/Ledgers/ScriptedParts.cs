using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>Tells from a layout alone which parts of a study are scripts: they are named by a file that is hashed.</summary>
public static class ScriptedParts
{
    public static bool HasScriptedData(this StudyLayout layout) => NamesScript(layout.DataSettings, "generator");

    public static bool IsScript(this MethodEntry method) => NamesScript(method.Settings, "model");

    private static bool NamesScript(IReadOnlyDictionary<string, string> settings, string key) =>
        settings.TryGetValue(key, out var name) && settings.ContainsKey($"the content of {name}");
}
