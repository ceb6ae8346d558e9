using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Tables;

public sealed record TableColumn(string Name, FactorType Type)
{
    /// <summary>A factor's column. A factor named like one of the table's own columns gets the prefix <c>grid_</c>.</summary>
    public static TableColumn Of(Factor factor, IEnumerable<string> taken)
    {
        var clashes = taken.Contains(factor.Name, StringComparer.OrdinalIgnoreCase);
        return new TableColumn(clashes ? $"grid_{factor.Name}" : factor.Name, factor.Type);
    }
}
