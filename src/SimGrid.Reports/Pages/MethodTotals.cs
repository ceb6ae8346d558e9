using SimGrid.Core;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Pages;

/// <summary>The time and the convergence of one method's fits.</summary>
internal sealed class MethodTotals
{
    public long Fits { get; private set; }

    public double Seconds { get; private set; }

    public double Longest { get; private set; }

    public long Chains { get; private set; }

    public long Poor { get; private set; }

    public double? WorstRhat { get; private set; }

    public double? LeastEss { get; private set; }

    public void Add(FitRecord record)
    {
        Fits++;
        Seconds += record.Seconds;
        Longest = Math.Max(Longest, record.Seconds);
        if (record.Targets is [.., { Name: FitResult.FiguresTarget, Metrics: var figures }] && Named(figures, "rhat").Any())
        {
            AddChain(figures);
        }
    }

    private static IEnumerable<double?> Named(IReadOnlyList<Metric> figures, string name) =>
        figures.Where(figure => figure.Name == name).Select(figure => figure.Value);

    private void AddChain(IReadOnlyList<Metric> figures)
    {
        Chains++;
        if (Convergence.IsPoor(figures))
        {
            Poor++;
        }

        WorstRhat = Named(figures, "rhat").Append(WorstRhat).Max();
        LeastEss = Named(figures, "ess").Append(LeastEss).Min();
    }
}
