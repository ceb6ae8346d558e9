using SimGrid.Studies.Documents;

namespace SimGrid.Studies.Data;

/// <summary>Evaluates a column wrapped in transforms, such as <c>scale(log(area))</c>.</summary>
internal static class ColumnExpression
{
    private const string Scale = "scale";

    private static readonly Dictionary<string, Func<double, double>> Transforms = new()
    {
        ["log"] = Math.Log,
        ["sqrt"] = Math.Sqrt,
        ["asinh"] = Math.Asinh,
        ["neg"] = value => 0 - value,
    };

    /// <summary>
    /// One value for every row. <c>scale</c> learns from <paramref name="fitted"/> alone, so held-out rows leak nothing.
    /// </summary>
    public static double[] Evaluate(string expression, Place place, CsvTable table, int[] fitted)
    {
        var transforms = new Stack<string>();
        var column = expression.Trim();
        while (!table.Header.Contains(column) && column.EndsWith(')') && column.IndexOf('(') is > 0 and var open)
        {
            var name = column[..open].Trim();
            transforms.Push(name == Scale || Transforms.ContainsKey(name)
                ? name
                : throw new InputException(place, Wording.Unknown("transform", name, [.. Transforms.Keys, Scale])));
            column = column[(open + 1)..^1].Trim();
        }

        var values = table.Numbers(column, place);
        foreach (var name in transforms)
        {
            var transform = name == Scale ? Standardiser(values, fitted, expression, place) : Transforms[name];
            values = [.. values.Select((value, row) => transform(value) is var result && double.IsFinite(result)
                ? result
                : throw new InputException(
                    table.PlaceOf(row),
                    $"{Wording.Quote(expression)} is undefined in this row: it takes {name} of {Scalars.Canonical(value)}"))];
        }

        return values;
    }

    private static Func<double, double> Standardiser(double[] values, int[] fitted, string expression, Place place)
    {
        if (fitted.All(row => values[row] == values[fitted[0]]))
        {
            throw new InputException(place, $"{Wording.Quote(expression)} scales a column that is constant in the fitted rows");
        }

        var mean = fitted.Average(row => values[row]);
        var sd = Math.Sqrt(fitted.Sum(row => (values[row] - mean) * (values[row] - mean)) / (fitted.Length - 1));
        return value => double.IsFinite(sd) ? (value - mean) / sd : double.NaN;
    }
}
