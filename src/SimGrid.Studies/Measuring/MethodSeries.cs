using SimGrid.Studies.Fitting;

namespace SimGrid.Studies.Measuring;

/// <summary>One method's fits in one or more scenarios, added in order.</summary>
public sealed class MethodSeries(double level, IReadOnlyList<string> wanted)
{
    private readonly Dictionary<int, int> _okByScenario = [];

    public OrderedDictionary<string, TargetSeries> Targets { get; } = [];

    public int Ok { get; private set; }

    public int Failed { get; private set; }

    /// <summary>The fits that succeeded in the scenarios where any has this target.</summary>
    public int OkWhere(TargetSeries target) => target.Scenarios.Sum(scenario => _okByScenario[scenario]);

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
                series = new TargetSeries(level);
                Targets[target.Name] = series;
            }

            if (wanted.Count == 0 || wanted.Contains(target.Name))
            {
                series.Add(scenario, replication, target);
            }
        }
    }
}
