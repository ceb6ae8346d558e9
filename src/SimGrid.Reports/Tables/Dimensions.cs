using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;

namespace SimGrid.Reports.Tables;

/// <summary>
/// Where each thing that tells measures apart goes in a wide table. The factors, <c>method</c>, <c>metric</c>, <c>target</c> and
/// <c>element</c> each go to the rows or the columns, or else to separate tables, so nothing is pooled here.
/// </summary>
/// <param name="Element">The name of a vector's elements, which a factor may have taken.</param>
internal sealed record Dimensions(List<string> Rows, List<string> Columns, List<string> Tables, string Element)
{
    public const string Method = "method";
    public const string Metric = "metric";
    public const string Target = "target";

    /// <summary>Whether a row is one method in one scenario, and so has counts of its own.</summary>
    public bool HasCounts => Columns is [Metric] && !Rows.Contains(Target);

    public static Dimensions Of(IEnumerable<string> factors, IReadOnlyList<string> rows, IReadOnlyList<string> columns)
    {
        List<string> all = [.. factors.Union([Method, Metric, Target])];
        var element = all.Contains(SummaryQuery.ElementName) ? $"({SummaryQuery.ElementName})" : SummaryQuery.ElementName;
        List<string> named = [.. rows, .. columns];
        Check("--rows", rows, named, [.. all, element]);
        Check("--columns", columns, named, [.. all, element]);

        List<string> across = (rows.Count, columns.Count) switch
        {
            (0, 0) => [Metric],
            (_, 0) => [.. all.Except([.. rows, Target])],
            _ => [.. columns],
        };
        List<string> down = rows.Count > 0 ? [.. rows] : [.. all.Except([.. across, Target])];
        if (!named.Contains(element))
        {
            // Methods stay next to each other, to be compared.
            down.Insert(down is [.., Method] ? down.Count - 1 : down.Count, element);
        }

        List<string> apart = [.. all.Except([.. down, .. across]).OrderByDescending(name => name == Target)];
        return new Dimensions(down, across, apart, element);
    }

    /// <summary>The same for a table that has no elements.</summary>
    public Dimensions WithoutElement() =>
        this with { Rows = Rows.FindAll(name => name != Element), Columns = Columns.FindAll(name => name != Element) };

    private static void Check(string option, IReadOnlyList<string> names, List<string> named, List<string> all)
    {
        foreach (var name in names)
        {
            if (!all.Contains(name))
            {
                throw new InputException(new Place(option), Wording.Unknown("name", name, all));
            }

            if (named.Count(other => other == name) > 1)
            {
                throw new InputException(new Place(option), $"{Wording.Quote(name)} is named twice");
            }
        }
    }
}
