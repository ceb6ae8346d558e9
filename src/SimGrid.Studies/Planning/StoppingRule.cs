using System.Text.Json.Serialization;
using SimGrid.Core;
using SimGrid.Studies.Measuring;

namespace SimGrid.Studies.Planning;

/// <summary>Stops a scenario at the first look where every method has this measure to this Monte Carlo SE.</summary>
public sealed record StoppingRule(int Min, string Target, string Metric, double Mcse)
{
    /// <summary>As the <see cref="Element"/>, it stands for each of them.</summary>
    public const string EveryElement = "all";

    /// <summary>The element of a vector that the measure is of; null for the whole target.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Element { get; init; }

    /// <summary>That of <c>rejection</c>; null for the usual one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Alpha { get; init; }

    /// <summary>The key of the summary script that gives the measure; null for a measure that is built in.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Key? Script { get; init; }

    private bool IsOfWholeVectors => Metric is MetricNames.Mse or MetricNames.Rmse or MetricNames.Mad or MetricNames.Bias
        or MetricNames.ErrorSd or MetricNames.Coverage or MetricNames.Width or MetricNames.Rejection;

    /// <summary>The replications at the look after this one: a fifth more, which bounds the waste. It may never change.</summary>
    public static int NextLook(int replications, int most) => (int)Math.Min(most, replications + Math.Max(1L, replications / 5));

    /// <summary>An empty series that keeps what the rule needs of a method's fits.</summary>
    public CallSeries SeriesFor(MethodEntry method, NullValues? nulls)
    {
        var criteria = new Criteria(method.IntervalLevel()) { Alpha = Alpha ?? Scoring.Alpha, Nulls = nulls ?? NullValues.Zero };
        var mayNeedElements = Element is not null || (Measures.IsOfScalars(Metric) && !IsOfWholeVectors);
        var keeping = new Keeping
        {
            Whole = target => target == Target,
            Listed = target => target == Target && mayNeedElements,
            Elements = quantity => Element is null or EveryElement || quantity.Element == Element,
        };
        return new CallSeries(criteria, keeping);
    }

    /// <summary>Whether a method's fits are precise enough. One that never gives the measure is not waited for.</summary>
    public bool IsMetBy(MethodSeries method) => Watched(method).All(series => IsMetBy(method, series));

    /// <summary>Whether a script's measure is precise enough. An error of 0 may be luck, as that of a share of 0 is.</summary>
    public bool IsMetBy(double mcse, int replications) => mcse == 0 ? IsPrecise(share: 0, replications) : mcse <= Mcse;

    /// <summary>Whether the method gives the measure at all.</summary>
    public bool AppliesTo(MethodSeries method) => Watched(method).Any(
        series => Metric == MeasureNames.Missing || RulesOf(series).Any(measure => measure.RowsOf(series).Count > 0));

    // Where a vector as a whole lacks the measure, each of its elements is waited for.
    private IEnumerable<TargetSeries> Watched(MethodSeries method)
    {
        if (method.Find(new Quantity(Target)) is not { } whole)
        {
            return [];
        }

        var lacksMeasure = Element is not null || !RulesOf(whole).Any();
        if (whole.IsScalar || !lacksMeasure || method.ElementsOf(Target) is not { } elements)
        {
            return [whole];
        }

        return elements.Names.Select(name => elements[name]).OfType<TargetSeries>();
    }

    private IEnumerable<MeasureRule> RulesOf(TargetSeries series) =>
        Measures.Of(Target, series).Where(measure => measure.Family == Metric);

    private bool IsMetBy(MethodSeries method, TargetSeries series)
    {
        if (Metric == MeasureNames.Missing && Target != FitResult.FiguresTarget)
        {
            return IsPrecise(share: (double)method.Missing(series) / method.Ok, method.Ok);
        }

        return RulesOf(series).All(measure => IsMetBy(measure, series));
    }

    private bool IsMetBy(MeasureRule measure, TargetSeries series)
    {
        if (measure.RowsOf(series) is not { Count: > 0 } rows)
        {
            return true;
        }

        var statistic = measure.Of(series, rows);
        return statistic.IsShare ? IsPrecise(statistic.Value ?? double.NaN, rows.Count) : statistic.Mcse <= Mcse;
    }

    // A share of 0 or 1 has an error of 0 by luck, so it is judged with two of each outcome added (Agresti and Coull 1998).
    private bool IsPrecise(double share, int count)
    {
        var adjusted = ((share * count) + 2) / (count + 4);
        return Math.Sqrt(adjusted * (1 - adjusted) / count) <= Mcse;
    }
}
