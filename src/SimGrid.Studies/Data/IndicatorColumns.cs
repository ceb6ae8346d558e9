using SimGrid.Core;
using SimGrid.Studies.Documents;

namespace SimGrid.Studies.Data;

/// <summary>Turns a text covariate into an indicator for each of its values but the first.</summary>
internal static class IndicatorColumns
{
    private const int MostLevels = 100;

    /// <summary>
    /// Null unless the name is a column of text. One number in it makes the rest typing errors, not categories.
    /// </summary>
    public static IReadOnlyList<Covariate>? Of(string name, Place place, CsvTable table)
    {
        var cells = table.Header.Contains(name) ? table.Filled(name, place) : [];
        if (cells.Length == 0 || cells.Any(LooksNumeric))
        {
            return null;
        }

        var levels = cells.Distinct().Order(StringComparer.Ordinal).ToList();
        if (levels.Count is 1 or > MostLevels)
        {
            throw new InputException(
                place,
                $"a text covariate needs 2 to {MostLevels} values, and {Wording.Quote(name)} has {Wording.Number(levels.Count)}");
        }

        return [.. levels.Skip(1)
            .Select(level => new Covariate($"{name}={level}", [.. cells.Select(cell => cell == level ? 1.0 : 0)]))];
    }

    // Numbers such as "1,5", "$20" and "3 %" must be refused as numbers, and not fitted as categories.
    private static bool LooksNumeric(string cell) =>
        Scalars.TryNumber(cell, out _)
            || (cell.Any(char.IsDigit)
                && cell.All(c => char.IsDigit(c) || ",.'%$€£ \u00A0".Contains(c, StringComparison.Ordinal)));
}
