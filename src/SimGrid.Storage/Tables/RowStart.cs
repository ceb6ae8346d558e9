using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Tables;

/// <summary>The cells that start each row of a scenario and method, under <see cref="Table.ColumnsOf"/>.</summary>
internal sealed class RowStart(StudyLayout layout, int scenario, int method)
{
    private readonly string _scenario = layout.Label(scenario);
    private readonly string _method = layout.Methods[method].Label;
    private readonly (FactorType, object?)[] _levels =
        [.. layout.Factors.Select(factor => factor.Type).Zip(layout.Values(scenario))];

    public Key KeyOf(int replication) => layout.FitKey(scenario, method, replication);

    public void Write(RowWriter row, int replication)
    {
        row.Text(_scenario);
        foreach (var (type, value) in _levels)
        {
            row.Level(type, value);
        }

        row.Text(_method);
        row.Whole(replication);
    }
}
