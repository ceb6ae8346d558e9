using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Summaries;

/// <summary>A metric over replications. <paramref name="Count"/> is the number of fits that it rests on.</summary>
public sealed record Measure(string? Target, string? Metric, double? Value, double? Mcse, int Count)
{
    /// <summary>Null if it is of the whole target.</summary>
    public string? Element { get; init; }

    /// <summary>From the reference method, over the replications that both have.</summary>
    public Measure? Difference { get; init; }

    /// <summary>The method is the best here, or cannot be told from it.</summary>
    public bool IsBest { get; init; }

    /// <summary>A script gave it, so it need not mean what a built-in measure of its name does.</summary>
    public bool IsOwn { get; init; }

    internal Quantity Quantity => new(Target ?? "", Element);

    internal static Measure Of(Quantity quantity, string metric, Statistic statistic, int count)
    {
        var value = Finite(statistic.Value);
        var mcse = value is null ? null : Finite(statistic.Mcse);
        return new Measure(quantity.Target, metric, value, mcse, count) { Element = quantity.Element };
    }

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}
