using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;

namespace SimGrid.Inputs.Data;

/// <summary>Turns a text covariate into an indicator for each of its values but the first.</summary>
public static class IndicatorColumns
{
    public const int MostLevels = 100;

    /// <summary>Null unless it is a column of text. One number in it makes the rest typing errors, not categories.</summary>
    internal static Column? TextOf(ColumnExpression expression, UserTable table, Action<Problem> warn)
    {
        if (expression.Steps.Count > 0
            || Enumerable.Range(0, table.RowCount).Any(row => LooksNumeric(table.Text(row, expression.Column))))
        {
            return null;
        }

        var column = Column.OfTexts(expression.Text, table.Texts(expression.Column));
        if (column.Levels.GroupBy(level => level.TrimEnd('.', ',').ToUpperInvariant())
            .FirstOrDefault(same => same.Count() > 1) is { } alike)
        {
            warn(new Problem(expression.Place,
                $"{Wording.Quote(column.Name)} has values that look alike but are kept apart: {Wording.List(alike)}"));
        }

        return column.Levels.Count is > 1 and <= MostLevels ? column : throw new InputException(
            expression.Place,
            $"a text covariate needs 2 to {MostLevels} values, and {Wording.Quote(column.Name)} has "
            + $"{Wording.Number(column.Levels.Count)}");
    }

    public static IEnumerable<Covariate> Of(Column column) => column.Kind < ColumnKind.Text
        ? [new Covariate(column.Name, column.Values)]
        : column.Levels.Index().Skip(1).Select(level => new Covariate(
            $"{column.Name}={level.Item}",
            [.. column.Values.Select(code => double.IsNaN(code) ? code : code == level.Index ? 1.0 : 0)]));

    // Numbers such as "1,5", "$20" and "3 %" must be refused as numbers, and not fitted as categories.
    private static bool LooksNumeric(string cell) =>
        Scalars.TryNumber(cell, out _)
            || (cell.Any(char.IsDigit)
                && !cell.AsSpan(1).Contains('-')
                && cell.All(c => char.IsDigit(c) || "+-\u2212,.'%$€£() ".Contains(c, StringComparison.Ordinal)));
}
