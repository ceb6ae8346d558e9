using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Tables;

public sealed record TableColumn(string Name, FactorType Type)
{
    /// <summary>The scenario, its factors and these. A factor named like another column gets the prefix <c>grid_</c>.</summary>
    public static List<TableColumn> AfterScenario(IEnumerable<Factor> factors, TableColumn[] own)
    {
        var scenario = new TableColumn("scenario", FactorType.Text);
        var taken = own.Append(scenario).Select(column => column.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return [scenario, .. factors.Select(Of), .. own];

        TableColumn Of(Factor factor) => new(taken.Contains(factor.Name) ? $"grid_{factor.Name}" : factor.Name, factor.Type);
    }
}
