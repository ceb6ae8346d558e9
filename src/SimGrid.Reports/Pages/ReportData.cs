using SimGrid.Core;
using SimGrid.Reports.Figures;
using SimGrid.Reports.Summaries;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Pages;

/// <summary>A fit that the report shows by itself.</summary>
internal sealed record ExampleFit(int Scenario, int Method, StoredFit Fit);

/// <summary>All that a report needs, from one pass over the ledger and in memory that does not grow with the grid.</summary>
internal sealed class ReportData
{
    public const int MostScenarios = 300;

    private const int ShownScenarios = 4;
    private const int Neighbours = 4;
    private const int ShownReplications = 5;
    private const int MostRows = 200_000;

    public ReportData(StudyResults results, SummaryQuery query)
    {
        Layout = results.Layout;
        Totals = [.. Layout.Methods.Select(_ => new MethodTotals())];
        Trends = new Trends(Layout, ResultSections.IsPlotted);
        Scatters = new Gallery(shown => Figures.Scatters.Of(shown, Summary!.Reference));
        Shown = ScenariosToShow(results);
        Summary = new Summary(ResultSet.Of(results), query) { Reading = Read, Gathered = Gather };
        Guides = Guides.Of(Layout, Summary.Alpha);
        var scenarios = 0;
        var last = "";
        foreach (var row in Summary.Rows())
        {
            Trends.Add(row);
            if (row.Scenario != last)
            {
                scenarios++;
                last = row.Scenario;
                IsCut |= scenarios > MostScenarios || Rows.Count > MostRows;
            }

            if (!IsCut)
            {
                Rows.Add(row);
            }
        }
    }

    public StudyLayout Layout { get; }

    public Summary Summary { get; }

    /// <summary>The summary of the first scenarios, or of all unless <see cref="IsCut"/>.</summary>
    public List<SummaryRow> Rows { get; } = [];

    public bool IsCut { get; }

    public Trends Trends { get; }

    public Guides Guides { get; }

    public MethodTotals[] Totals { get; }

    /// <summary>A few scenarios from across the grid, whose fits are drawn one by one.</summary>
    private List<int> Shown { get; }

    public List<ExampleFit> Examples { get; } = [];

    public Gallery Zippers { get; } = new(FitFigures.Zippers);

    public Gallery Boxes { get; } = new(FitFigures.Boxes);

    public Gallery PValues { get; } = new(PValueHistograms.Of);

    public Gallery Scatters { get; }

    // Spread over those that have a fit. Even steps may keep meeting one level of a factor, so the inner ones look about.
    private static List<int> ScenariosToShow(StudyResults results)
    {
        var layout = results.Layout;
        var tallies = results.Ledger.Extent.Tallies();
        var begun = Enumerable.Range(0, layout.Scenarios.Count).Where(HasSuccess).ToList();
        if (begun.Count == 0)
        {
            return [];
        }

        var shown = new SortedSet<int> { begun[0], begun[^1] };
        for (var step = 1; step < ShownScenarios - 1; step++)
        {
            var near = begun.Skip(step * (begun.Count - 1) / (ShownScenarios - 1)).Take(Neighbours);
            shown.Add(near.MaxBy(scenario => shown.Min(other => Differences(scenario, other))));
        }

        return [.. shown];

        int Differences(int first, int second) =>
            layout.Levels(first).Zip(layout.Levels(second)).Count(levels => levels.First != levels.Second);

        bool HasSuccess(int scenario) =>
            layout.Methods.Index().Any(method => tallies.GetValueOrDefault(layout.Cell(scenario, method.Index)).Ok > 0);
    }

    private void Read(int scenario, int method, StoredFit fit)
    {
        Totals[method].Add(fit.Record);
        var replications = fit.Record.Tuning.Count > 0 ? ShownReplications : 1;
        if (fit.Replication <= replications && Shown.Contains(scenario))
        {
            Examples.Add(new ExampleFit(scenario, method, fit));
        }
    }

    private void Gather(int scenario, Quantity quantity, List<MethodResults> byMethod)
    {
        if (Shown.Contains(scenario) && quantity.Target != FitResult.FiguresTarget)
        {
            var shown = new ShownFits(Layout, scenario, quantity, byMethod);
            Gallery[] galleries = [Zippers, Boxes, PValues, Scatters];
            Array.ForEach(galleries, gallery => gallery.Add(shown));
        }
    }
}
