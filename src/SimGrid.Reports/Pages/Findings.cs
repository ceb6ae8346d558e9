using SimGrid.Core;
using SimGrid.Reports.Figures;
using SimGrid.Reports.Summaries;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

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
        (Fits, Seconds, Longest) = (Fits + 1, Seconds + record.Seconds, Math.Max(Longest, record.Seconds));
        if (record.Targets is [.., { Name: FitResult.FiguresTarget, Metrics: var figures }]
            && figures.Any(figure => figure.Name == "rhat"))
        {
            (Chains, Poor) = (Chains + 1, Poor + (Convergence.IsPoor(figures) ? 1 : 0));
            WorstRhat = figures.Where(figure => figure.Name == "rhat").Select(figure => figure.Value).Append(WorstRhat).Max();
            LeastEss = figures.Where(figure => figure.Name == "ess").Select(figure => figure.Value).Append(LeastEss).Min();
        }
    }
}

/// <summary>A fit that the report shows by itself.</summary>
internal sealed record Specimen(int Scenario, int Method, StoredFit Fit);

/// <summary>All that a report needs, from one pass over the ledger and in memory that does not grow with the grid.</summary>
internal sealed class Findings
{
    public const int MostScenarios = 300;

    private const int ShownScenarios = 4, ShownReplications = 5, MostRows = 200_000;

    public Findings(StudyResults results, SummaryQuery query)
    {
        Layout = results.Layout;
        Totals = [.. Layout.Methods.Select(_ => new MethodTotals())];
        Trends = new Trends(Layout);
        var tallies = results.Ledger.Extent.Tallies();
        var begun = Enumerable.Range(0, Layout.Scenarios.Count)
            .Where(scenario => Layout.Methods.Index()
                .Any(method => tallies.GetValueOrDefault(Layout.Cell(scenario, method.Index)).Ok > 0)).ToList();
        Shown = [.. Enumerable.Range(0, begun.Count > 0 ? ShownScenarios : 0)
            .Select(step => begun[step * (begun.Count - 1) / (ShownScenarios - 1)]).Distinct()];
        Summary = new Summary(ResultSet.Of(results), query with { MarksBest = true }) { Reading = Read, Gathered = Gather };
        var scenarios = 0;
        var last = "";
        foreach (var row in Summary.Rows())
        {
            Trends.Add(row);
            if (row.Scenario != last)
            {
                scenarios = scenarios + 1;
                last = row.Scenario;
                IsCut |= scenarios > MostScenarios || Rows.Count > MostRows;
            }

            Rows.AddRange(IsCut ? [] : [row]);
        }
    }

    public StudyLayout Layout { get; }

    public Summary Summary { get; }

    /// <summary>The summary of the first scenarios, or of all unless <see cref="IsCut"/>.</summary>
    public List<SummaryRow> Rows { get; } = [];

    public bool IsCut { get; }

    public Trends Trends { get; }

    public MethodTotals[] Totals { get; }

    /// <summary>A few scenarios from across the grid, whose fits are drawn one by one.</summary>
    public List<int> Shown { get; }

    public List<Specimen> Specimens { get; } = [];

    public List<(string Target, Figure Figure)> Zippers { get; } = [];

    public List<(string Target, Figure Figure)> Boxes { get; } = [];

    private void Read(int scenario, int method, StoredFit fit)
    {
        Totals[method].Add(fit.Record);
        if (fit.Replication <= (fit.Record.Tuning.Count > 0 ? ShownReplications : 1) && Shown.Contains(scenario))
        {
            Specimens.Add(new Specimen(scenario, method, fit));
        }
    }

    private void Gather(int scenario, IReadOnlyList<MethodSeries> methods)
    {
        if (Shown.Contains(scenario))
        {
            Zippers.AddRange(FitFigures.Zippers(Layout, scenario, methods));
            Boxes.AddRange(FitFigures.Boxes(Layout, scenario, methods));
        }
    }
}
