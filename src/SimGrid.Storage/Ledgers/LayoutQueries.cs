using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

public static class LayoutQueries
{
    /// <summary>Tells from a layout alone whether a script generates the data: it is named by a file that is hashed.</summary>
    public static bool HasScriptedData(this StudyLayout layout) =>
        layout.DataSettings.TryGetValue("generator", out var name) && layout.DataSettings.ContainsKey($"the content of {name}");

    /// <summary>A scenario's cell for each method. Methods with the same settings have the same one.</summary>
    internal static IEnumerable<Cell> Cells(this StudyLayout layout, int scenario) =>
        layout.Methods.Select((_, method) => layout.Cell(scenario, method));

    internal static IEnumerable<Cell> Cells(this StudyLayout layout) =>
        Enumerable.Range(0, layout.Scenarios.Count).SelectMany(scenario => layout.Cells(scenario));
}
