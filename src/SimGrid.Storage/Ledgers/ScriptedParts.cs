using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

public static class ScriptedParts
{
    /// <summary>Tells from a layout alone whether a script generates the data: it is named by a file that is hashed.</summary>
    public static bool HasScriptedData(this StudyLayout layout) =>
        layout.DataSettings.TryGetValue("generator", out var name) && layout.DataSettings.ContainsKey($"the content of {name}");
}
