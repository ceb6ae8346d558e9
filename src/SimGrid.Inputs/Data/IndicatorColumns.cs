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
    internal static Column? TextOf(ColumnExpression expression, string role, UserTable table, Action<Problem> warn)
    {
        if (expression.Steps.Count > 0
            || Enumerable.Range(0, table.RowCount).Any(row => LooksNumeric(table.Text(row, expression.Column))))
        {
            return null;
        }

        var column = Column.OfTexts(expression.Text, table.Texts(expression.Column));
        LookAlikes.Warn(column.Name, column.Levels, expression.Place, warn);
        var levels = column.Levels.Count;
        if (levels is < 2 or > MostLevels)
        {
            var found = $"{Wording.Quote(column.Name)} has {Wording.Number(levels)}";
            throw new InputException(expression.Place, $"a text {role} needs 2 to {MostLevels} values, and {found}");
        }

        return column;
    }

    public static IEnumerable<Covariate> Of(Column column)
    {
        if (column.Kind < ColumnKind.Text)
        {
            return [new Covariate(column.Name, column.Values)];
        }

        return column.Levels.Index().Skip(1).Select(level => new Covariate(
            $"{column.Name}={level.Item}", [.. column.Values.Select(code => Indicator(code, level.Index))]));
    }

    private static double Indicator(double code, int level)
    {
        if (double.IsNaN(code))
        {
            return code;
        }

        return code == level ? 1 : 0;
    }

    // Numbers such as "1,5", "$20" and "3 %" must be refused as numbers, and not fitted as categories.
    private static bool LooksNumeric(string cell)
    {
        if (Scalars.TryNumber(cell, out _))
        {
            return true;
        }

        return cell.Any(char.IsDigit)
            && !cell.AsSpan(1).Contains('-')
            && cell.All(c => char.IsDigit(c) || "+-\u2212,.'%$€£() ".Contains(c, StringComparison.Ordinal));
    }
}
