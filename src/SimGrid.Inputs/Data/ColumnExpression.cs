using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;

namespace SimGrid.Inputs.Data;

/// <summary>A column wrapped in transforms, such as <c>scale(log(area))</c>.</summary>
/// <param name="Bare">The column's name as the study spells it.</param>
/// <param name="Steps">The transforms, from the inside out.</param>
internal sealed record ColumnExpression(string Text, Place Place, string Bare, int Column, IReadOnlyList<string> Steps)
{
    private const string Scale = "scale";

    private static readonly Dictionary<string, Func<double, double>> Transforms = new()
    {
        ["log"] = Math.Log,
        ["sqrt"] = Math.Sqrt,
        ["asinh"] = Math.Asinh,
        ["neg"] = value => 0 - value,
    };

    /// <summary>The names that a text could mean, before the table is known.</summary>
    public static IEnumerable<string> Candidates(string text) => [text, text.Split('(')[^1].TrimEnd(')', ' ')];

    public static ColumnExpression Parse(string text, Place place, UserTable table)
    {
        var steps = new Stack<string>();
        var bare = text.Trim();
        while (table.Find(bare) < 0 && bare.EndsWith(')') && bare.IndexOf('(') > 0)
        {
            var open = bare.IndexOf('(');
            var name = bare[..open].Trim();
            if (name != Scale && !Transforms.ContainsKey(name))
            {
                throw new InputException(place, Wording.Unknown("transform", name, [.. Transforms.Keys, Scale]));
            }

            steps.Push(name);
            bare = bare[(open + 1)..^1].Trim();
        }

        return new ColumnExpression(text, place, bare, table.Column(bare, place), [.. steps]);
    }

    /// <summary>
    /// One value for every row. <c>scale</c> learns from <paramref name="fitted"/> alone, so held-out rows leak nothing.
    /// </summary>
    public double[] Evaluate(UserTable table, int[] fitted)
    {
        var values = table.Numbers(Column);
        foreach (var name in Steps)
        {
            var transform = name == Scale ? Standardiser(values, fitted, Text, Place) : Transforms[name];
            var results = Array.ConvertAll(values, transform.Invoke);
            var undefined = Array.FindIndex(results, result => !double.IsFinite(result));
            if (undefined >= 0)
            {
                throw new InputException(
                    table.PlaceOf(undefined),
                    $"{Wording.Quote(Text)} is undefined in this row: it takes {name} of {Scalars.Canonical(values[undefined])}");
            }

            values = results;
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
