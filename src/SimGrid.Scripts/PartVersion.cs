using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>The version of something that a script's numbers depend on and its key does not hold.</summary>
/// <param name="Name">Such as "R", "R collation" or "Python package numpy".</param>
public sealed record PartVersion(string Name, string Version)
{
    internal static List<PartVersion> AllOf(ScriptValue versions) =>
        [.. versions.Entries().Select(entry => new PartVersion(entry.Name, entry.Value.Texts()[0]))];
}
