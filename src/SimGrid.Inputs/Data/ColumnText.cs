using System.Globalization;
using SimGrid.Core;
using SimGrid.Inputs.Tables;

namespace SimGrid.Inputs.Data;

/// <summary>Spells a column's cells as a table would hold them.</summary>
public static class ColumnText
{
    /// <summary>Whether its values stand for nothing but themselves.</summary>
    public static bool HoldsNumbers(this Column column) => column is { Kind: < ColumnKind.Flag, Class: ColumnClass.Plain };

    /// <summary>A cell of a column that does not hold numbers; null if it is missing.</summary>
    public static string? TextAt(this Column column, int row)
    {
        var value = column.Values[row];
        return column switch
        {
            _ when !double.IsFinite(value) => null,
            { Kind: ColumnKind.Flag } => value == 1 ? "TRUE" : "FALSE",
            { Class: ColumnClass.Date } => Cells.DateText(DateTime.UnixEpoch.AddDays(value)),
            { Class: ColumnClass.Instant } =>
                DateTime.UnixEpoch.AddSeconds(value).ToString("yyyy-MM-dd HH:mm:ss.FFFFFF", CultureInfo.InvariantCulture),
            _ => column.Levels[(int)value],
        };
    }
}
