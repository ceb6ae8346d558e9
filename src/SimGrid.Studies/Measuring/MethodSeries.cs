using SimGrid.Core;
using SimGrid.Studies.Fitting;

namespace SimGrid.Studies.Measuring;

/// <summary>One method's fits in one or more scenarios, added in order.</summary>
public sealed class MethodSeries(Criteria criteria, Keeping keeping)
{
    private readonly Dictionary<int, int> _okByScenario = [];
    private readonly Dictionary<string, ElementSeries> _elements = [];

    /// <summary>Every target that a fit gave. One that is not kept whole has no rows.</summary>
    public OrderedDictionary<string, TargetSeries> Targets { get; } = [];

    public int Ok { get; private set; }

    public int Failed { get; private set; }

    /// <summary>Null unless the target's elements are listed.</summary>
    public ElementSeries? ElementsOf(string target) => _elements.GetValueOrDefault(target);

    /// <summary>Null if no fit names it, or it is not kept.</summary>
    public TargetSeries? Find(Quantity quantity)
    {
        var series = quantity.Element is { } element
            ? ElementsOf(quantity.Target)?[element]
            : Targets.GetValueOrDefault(quantity.Target);
        return series is { Scenarios.Count: > 0 } ? series : null;
    }

    /// <summary>The fits that succeeded without an answer for this series, in the scenarios where any has one.</summary>
    public int Missing(TargetSeries series) => series.Scenarios.Sum(scenario => _okByScenario[scenario]) - series.Answered;

    public void Add(int scenario, int replication, FitRecord record)
    {
        if (record.Status != FitStatus.Ok)
        {
            Failed++;
            return;
        }

        Ok++;
        _okByScenario[scenario] = _okByScenario.GetValueOrDefault(scenario) + 1;
        for (var i = 0; i < record.Targets.Count; i++)
        {
            var target = record.Targets[i];
            if (!Targets.TryGetValue(target.Name, out var series))
            {
                series = Begin(target.Name);
            }

            if (keeping.Whole(target.Name))
            {
                series.Add(scenario, replication, target);
            }

            ElementsOf(target.Name)?.Add(scenario, replication, target);
        }
    }

    private TargetSeries Begin(string target)
    {
        if (target != FitResult.FiguresTarget && keeping.Listed(target))
        {
            _elements[target] = new ElementSeries(target, criteria, keeping);
        }

        var series = new TargetSeries(target, criteria);
        Targets[target] = series;
        return series;
    }
}
