using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Summaries;

/// <summary>One method's results for a target or an element, in a scenario or in several that are pooled.</summary>
/// <param name="Method">Its place among the methods.</param>
internal sealed record MethodResults(int Method, MethodSeries Fits, TargetSeries Series)
{
    /// <summary>The fits that succeeded, but gave no estimate of this.</summary>
    public int Missing { get; } = Fits.Missing(Series);

    /// <summary>Those of the methods that have the quantity.</summary>
    public static List<MethodResults> For(Quantity quantity, IReadOnlyList<MethodSeries> methods) =>
    [
        .. from method in methods.Index()
           let series = method.Item.Find(quantity)
           where series is not null
           select new MethodResults(method.Index, method.Item, series),
    ];
}
