using SimGrid.Reports.Summaries;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Tables;

/// <summary>What a summary's row is called along each of the <see cref="Dimensions"/>.</summary>
/// <param name="split">The targets that are shown by element.</param>
internal sealed class RowNames(IReadOnlyList<Factor> factors, HashSet<string?> split)
{
    /// <summary>Whether it is of a whole vector that is also shown by element.</summary>
    public bool IsPooled(SummaryRow row) => row.Measure.Element is null && split.Contains(row.Measure.Target);

    public string ValueOf(SummaryRow row, string name)
    {
        for (var index = 0; index < factors.Count; index++)
        {
            if (factors[index].Name == name)
            {
                return factors[index].Levels[row.Levels[index]] ?? "null";
            }
        }

        return name switch
        {
            Dimensions.Method => row.Method,
            Dimensions.Metric => row.Measure.Metric ?? "",
            Dimensions.Target => row.Measure.Target ?? "no metrics",
            _ => row.Measure.Element ?? (IsPooled(row) ? "(all)" : ""),
        };
    }

    public string Heading(SummaryRow row, string name)
    {
        var isOwn = name is Dimensions.Method or Dimensions.Metric or Dimensions.Target;
        return isOwn || factors.All(factor => factor.Name != name) ? ValueOf(row, name) : $"{name}={ValueOf(row, name)}";
    }

    public string KeyOf(SummaryRow row, List<string> names) => string.Join('\0', names.Select(name => ValueOf(row, name)));
}
