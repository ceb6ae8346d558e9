using SimGrid.Inputs.Documents;
using SimGrid.Studies.Measuring;

namespace SimGrid.Studies.Planning;

/// <summary>Reads <c>null_value</c>, which is a number for every target or a number for each that it names.</summary>
internal static class NullValueReader
{
    public const string Key = "null_value";

    /// <summary>Null if the study has none.</summary>
    public static NullValues? Read(Node? node) => node switch
    {
        null or { IsNull: true } => null,
        MapNode map => NullValues.Zero with { ByTarget = map.Entries.ToDictionary(each => each.Key, each => Number(each.Value)) },
        _ => NullValues.Zero with { Usual = Number(node) },
    };

    private static double Number(Node node)
    {
        var number = node.AsNumber($"'{Key}'");
        return double.IsFinite(number) ? number : throw node.Expected($"'{Key}'", "a finite number");
    }
}
