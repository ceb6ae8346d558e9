using SimGrid.Core;
using SimGrid.Scripts;
using SimGrid.Scripts.Values;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Measuring;

namespace SimGrid.Studies.Summarising;

/// <summary>A fit that succeeded.</summary>
public readonly record struct ResultRow(int Replication, FitRecord Record)
{
    public static List<ResultRow> WithSaved(List<ResultRow> rows, IEnumerable<(int Replication, SavedObject Saved)> objects)
    {
        var saved = objects.DistinctBy(each => each.Replication).ToDictionary();
        return rows.ConvertAll(row => row with { Record = row.Record with { Saved = saved.GetValueOrDefault(row.Replication) } });
    }
}

/// <summary>One method's fits in one scenario, as the data frame that <c>summarise</c> gets.</summary>
internal sealed class ResultFrame
{
    private static readonly Source Replication = new(new Quantity(""), Part: "replication");

    private readonly OrderedDictionary<Source, FrameColumn> _columns = [];
    private readonly int _rows;

    public ResultFrame(IReadOnlyList<ResultRow> rows)
    {
        _rows = rows.Count;
        foreach (var (row, fit) in rows.Index())
        {
            Column(Replication).Set(row, fit.Replication, TargetKind.Partition);
            foreach (var target in fit.Record.Targets)
            {
                Add(row, target);
            }
        }
    }

    public static string NameOf(Quantity quantity) =>
        quantity.Element is null ? quantity.Target : $"{quantity.Target}_{quantity.Element}";

    /// <summary>Where two columns would have one name, a scalar target keeps it and the other gets ".1", as in R.</summary>
    public ScriptValue Value()
    {
        var taken = new HashSet<string>();
        var names = new Dictionary<Source, string>();
        foreach (var source in _columns.Keys.OrderBy(source => source.Part is not null).ThenBy(source => source.IsElement))
        {
            var name = source.Name;
            for (var number = 1; !taken.Add(name); number++)
            {
                name = $"{source.Name}.{number}";
            }

            names[source] = name;
        }

        return ScriptValue.Map([.. _columns.Select(column => (names[column.Key], column.Value.Whole))], ValueKind.Frame);
    }

    private void Add(int row, ScoredTarget target)
    {
        if (target.Estimates is not { } given)
        {
            // A model's figures, or a vector that is too long to be stored.
            foreach (var metric in target.Metrics)
            {
                Column(new Source(new Quantity(target.Name), metric.Name)).Set(row, metric.Value ?? double.NaN);
            }

            return;
        }

        if (given.Label is { } label)
        {
            Column(new Source(new Quantity(target.Name))).Set(row, label);
            return;
        }

        for (var place = 0; place < given.Values.Length; place++)
        {
            var quantity = new Quantity(target.Name, given.Elements?[place]);
            Column(new Source(quantity)).Set(row, given.Values[place], given.Kind);
            AddPart("se", given.Se);
            AddPart("lower", given.Lower);
            AddPart("upper", given.Upper);
            AddPart("p_value", given.PValue);

            void AddPart(string part, double[]? values)
            {
                if (values is not null)
                {
                    Column(new Source(quantity, part)).Set(row, values[place]);
                }
            }
        }
    }

    private FrameColumn Column(Source source)
    {
        if (!_columns.TryGetValue(source, out var column))
        {
            column = new FrameColumn(_rows);
            _columns[source] = column;
        }

        return column;
    }

    /// <summary>What a column holds. With no part, it is the estimate.</summary>
    private readonly record struct Source(Quantity Quantity, string? Part = null)
    {
        public bool IsElement => Quantity.Element is not null;

        public string Name => string.Join('_', new[] { NameOf(Quantity), Part }.Where(each => !string.IsNullOrEmpty(each)));
    }
}
