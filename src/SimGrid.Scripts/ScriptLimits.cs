using System.Globalization;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>The sizes past which what a script returns fails its fit.</summary>
internal static class ScriptLimits
{
    public const int SavedBytes = 16 << 20;
    public const int ResultBytes = 64 << 20;

    /// <summary>Data that become a table.</summary>
    public const int TableBytes = 1 << 30;

    /// <summary>The limits by the names that hosts know them by.</summary>
    public static ScriptValue For(bool savesData) => ScriptValue.Map(
    [
        ("saved", ScriptValue.OfWhole(savesData ? TableBytes : SavedBytes)),
        ("result", ScriptValue.OfWhole(ResultBytes)),
        ("table", ScriptValue.OfWhole(TableBytes)),
        ("rows", ScriptValue.OfWhole(TableBytes)),
    ]);

    public static string Excess(string part, double bytes)
    {
        var size = string.Create(CultureInfo.InvariantCulture, $"{Math.Ceiling(bytes * 10 / (1 << 20)) / 10:0.#} MiB");
        return part switch
        {
            "saved" => $"'saved' takes {size}, and the limit is {SavedBytes >> 20} MiB; save only the parts that you need",
            "result" => $"the result takes {size}, and the limit is {ResultBytes >> 20} MiB",
            _ => $"the {part} takes {size}, and the limit is {TableBytes >> 20} MiB",
        };
    }
}
