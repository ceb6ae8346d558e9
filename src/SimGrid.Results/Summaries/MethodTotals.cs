using SimGrid.Core;
using SimGrid.Studies;

namespace SimGrid.Results;

/// <summary>A metric over replications. <paramref name="Count"/> is the number of fits that it rests on.</summary>
public sealed record Measure(string? Target, string? Metric, double? Value, double? Mcse, int Count);

/// <summary>Accumulates one method's fits over a group of scenarios.</summary>
internal sealed class MethodTotals
{
    private readonly OrderedDictionary<string, TargetTotals> _targets = [];

    public int Ok { get; private set; }

    public int Failed { get; private set; }

    public void Add(FitRecord record)
    {
        Ok += record.Status == FitStatus.Ok ? 1 : 0;
        Failed += record.Status == FitStatus.Ok ? 0 : 1;
        foreach (var target in record.Targets)
        {
            if (!_targets.TryGetValue(target.Name, out var totals))
            {
                _targets[target.Name] = totals = new TargetTotals();
            }

            totals.IsScalar &= target.IsScalar;
            foreach (var (name, value) in target.Metrics)
            {
                if (!totals.Metrics.TryGetValue(name, out var moments))
                {
                    totals.Metrics[name] = moments = new Moments();
                }

                if (value is { } known)
                {
                    moments.Add(known);
                }
            }
        }
    }

    public void EndScenario()
    {
        foreach (var moments in _targets.Values.SelectMany(target => target.Metrics.Values))
        {
            moments.EndScenario();
        }
    }

    public IEnumerable<Measure> Measures() =>
        from target in _targets
        from metric in target.Value.Metrics.Keys
        where !(target.Value.IsScalar && metric == MetricNames.MedianAd)
        select target.Value.Measure(target.Key, metric);

    private sealed class TargetTotals
    {
        public bool IsScalar { get; set; } = true;

        public OrderedDictionary<string, Moments> Metrics { get; } = [];

        // One fit of a scalar has one error, so its rmse is |error| and the mean of that would only repeat mad. A scalar's
        // rmse and error_sd are therefore taken across replications (Morris, White and Crowther 2019, and the delta method).
        public Measure Measure(string target, string metric)
        {
            var moments = Metrics[metric];
            var (value, mcse) = (moments.Mean, moments.StandardError);
            if (IsScalar && metric == MetricNames.Rmse)
            {
                moments = Metrics[MetricNames.Mse];
                value = moments.Mean is { } mse ? Math.Sqrt(mse) : null;
                mcse = value == 0 ? moments.StandardError : moments.StandardError / (2 * value);
            }
            else if (IsScalar && metric == MetricNames.ErrorSd)
            {
                moments = Metrics[MetricNames.Bias];
                (value, mcse) = (moments.Spread, moments.Spread / Math.Sqrt(2.0 * moments.Freedom));
            }

            return new Measure(target, metric, Finite(value), Finite(mcse), moments.Count);
        }

        private static double? Finite(double? value) => value is { } known && double.IsFinite(known) ? known : null;
    }
}
