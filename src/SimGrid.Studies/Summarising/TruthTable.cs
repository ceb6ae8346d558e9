using SimGrid.Core;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Values;
using SimGrid.Studies.Measuring;

namespace SimGrid.Studies.Summarising;

/// <summary>The truths of some rows of results. A vector is given whole, and each element under its column's name.</summary>
internal sealed class TruthTable(int rows)
{
    private readonly OrderedDictionary<Quantity, FrameColumn> _columns = [];

    /// <summary>Whether it holds a truth as the generator gives it. A fit keeps only its own elements, in its order.</summary>
    public bool Has(Target truth)
    {
        List<string?> held = [.. _columns.Keys.Where(each => each.Target == truth.Name).Select(each => each.Element)];
        var goesByPosition = truth.Elements is null or NumberedLabels || held.SequenceEqual(new NumberedLabels(held.Count));
        return goesByPosition ? held.Count == truth.Values.Length : held.SequenceEqual(truth.Elements!);
    }

    public void Remove(string name) =>
        _columns.Keys.Where(each => each.Target == name).ToList().ForEach(quantity => _columns.Remove(quantity));

    /// <summary>Adds the truths that scored a fit.</summary>
    public void Add(int row, ResultRow fit)
    {
        foreach (var target in fit.Record.Targets)
        {
            if (target is { Estimates: { } shape, Truth: { } values })
            {
                Add(row, target.Name, shape, values);
            }
        }
    }

    public void Add(int row, Target truth) => Add(row, truth.Name, truth, truth.Values);

    public SummaryInput With(ScriptValue results)
    {
        var constant = new List<(string Name, ScriptValue Value)>();
        var varying = new List<(string Name, ScriptValue Value)>();
        var varyingVectors = new List<(string Name, ScriptValue Value)>();
        var taken = _columns.Keys.Select(quantity => quantity.Target).ToHashSet();
        foreach (var truth in _columns.GroupBy(column => column.Key.Target))
        {
            foreach (var (quantity, column) in truth)
            {
                var name = ResultFrame.NameOf(quantity);
                if (quantity.Element is null || taken.Add(name))
                {
                    AddColumn(name, column);
                }
            }

            if (truth.All(column => column.Key.Element is not null))
            {
                AddVector(truth.Key, [.. truth.Select(column => (column.Key.Element!, column.Value))]);
            }
        }

        return new SummaryInput(
            results, ScriptValue.Map(constant), ScriptValue.Map(varying, ValueKind.Frame), ScriptValue.Map(varyingVectors));

        void AddColumn(string name, FrameColumn column)
        {
            if (column.IsConstant)
            {
                constant.Add((name, column.First));
            }
            else
            {
                varying.Add((name, column.Whole));
            }
        }

        void AddVector(string name, List<(string Name, FrameColumn Column)> elements)
        {
            if (elements.TrueForAll(element => element.Column.IsConstant))
            {
                constant.Add((name, Vector(elements)));
            }
            else
            {
                varyingVectors.Add((name, Frame(elements)));
            }
        }
    }

    private static ScriptValue Vector(List<(string Name, FrameColumn Column)> elements)
    {
        var names = elements.ConvertAll(element => element.Name);
        var values = elements.ConvertAll(element => element.Column.First);
        var kind = values.TrueForAll(value => value.Kind == values[0].Kind) ? values[0].Kind : ValueKind.Real;
        var areNumbered = names.SequenceEqual(new NumberedLabels(names.Count));
        return new ScriptValue(kind, [.. values.Select(value => value.Numbers[0])]) { Names = areNumbered ? null : names };
    }

    private static ScriptValue Frame(List<(string Name, FrameColumn Column)> elements) =>
        ScriptValue.Map(elements.ConvertAll(element => (element.Name, element.Column.Whole)), ValueKind.Frame);

    private void Add(int row, string name, Target shape, double[] values)
    {
        for (var place = 0; place < values.Length; place++)
        {
            var quantity = new Quantity(name, shape.Elements?[place]);
            if (!_columns.TryGetValue(quantity, out var column))
            {
                column = new FrameColumn(rows);
                _columns[quantity] = column;
            }

            if (shape.Label is { } label)
            {
                column.Set(row, label);
            }
            else
            {
                column.Set(row, values[place], shape.Kind);
            }
        }
    }
}
