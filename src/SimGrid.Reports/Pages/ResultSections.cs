using SimGrid.Core;
using SimGrid.Reports.Figures;
using SimGrid.Reports.Summaries;
using SimGrid.Reports.Tables;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Pages;

/// <summary>The parts of a report that show the measures: each target's tables and trends, and the galleries.</summary>
internal sealed class ResultSections(Page page, ReportData report)
{
    private const int OpenTargets = 2;
    private const int MostTableRows = 400;
    private const int MostFacets = 12;
    private const int MostPanels = 24;
    private const int MostShareColumns = 12;
    private const int MostOpenPanels = 12;

    private static readonly string[] Plotted =
    [
        MetricNames.Bias, MetricNames.Rmse, MetricNames.Coverage, MetricNames.AdjustedRand, MetricNames.F1, MeasureNames.Mean,
        MetricNames.Rejection,
    ];

    private readonly TrendFigures _figures = new(report.Layout, report.Guides);
    private readonly List<TargetRows> _main = MainTargets(report);

    public static bool IsPlotted(string metric) => Plotted.Contains(metric);

    public void Targets()
    {
        foreach (var target in _main.Take(OpenTargets))
        {
            page.Heading(target.Name);
            Show(target);
        }

        foreach (var target in _main.Skip(OpenTargets))
        {
            var title = target.Name == FitResult.FiguresTarget ? "The models' own figures" : $"The target {target.Name}";
            page.Folded(title, () => Show(target));
        }
    }

    public void Galleries()
    {
        Show("P-values", report.PValues,
            "Under the null hypothesis, the bars of a test of the right size follow the dashed line.");
        Show("Zipper plots", report.Zippers,
            "Each line is one interval, ranked by how far its estimate is from the truth. With right coverage the misses begin "
            + "at the dashed line.");
        Show("Nested loops", Loops(), "Every scenario from left to right. The grey steps show the level of each factor.");
        Show("Distributions", report.Boxes, "Over the fits of a scenario: the median, the middle half, and the middle 95%.");
        Show("Method against method", report.Scatters,
            "Each point is one data set. On the dashed line the two methods agree.");
    }

    // The user's own come first, then those that are scored, and of them those that most methods give.
    private static List<TargetRows> MainTargets(ReportData report)
    {
        var rows = report.Summary.Query.Metrics.Count > 0 ? report.Rows : MainMeasures.Of(report.Rows);
        return rows
            .Where(row => row.Measure.Target is not null)
            .GroupBy(row => row.Measure.Target!, (name, own) => new TargetRows(name, [.. own]))
            .OrderByDescending(target => target.Rows[0].Measure.IsOwn)
            .ThenByDescending(target => target.Rows.Exists(IsScored))
            .ThenByDescending(target => target.Rows.DistinctBy(row => row.Method).Count())
            .ThenByDescending(target => target.Name == Target.Prediction)
            .ToList();

        static bool IsScored(SummaryRow row) =>
            row.Measure is { IsBest: true } or { Metric: MetricNames.Rmse or MetricNames.Rejection };
    }

    private static List<Trend> FirstOf(TargetRows target, List<Trend> trends)
    {
        var inTable = target.Rows.Select(row => (row.Measure.Quantity, row.Measure.Metric)).ToHashSet();
        var main = trends.FindAll(trend => inTable.Contains((trend.Quantity, trend.Metric)));
        var isOwn = target.Rows[0].Measure.IsOwn;
        var usual = isOwn ? [.. main.Take(MostFacets)] : main.FindAll(trend => IsPlotted(trend.Metric));

        // Where a test does not always reject, its power curves are the answer.
        var chosen = usual.Count > 0 ? usual : [.. main.Take(3)];
        var hasCurves = chosen.Exists(trend => IsRejection(trend) && trend.Averages.Values.Any(average => average.Mean < 0.5));
        return [.. chosen.OrderByDescending(trend => IsRejection(trend) == hasCurves)];

        static bool IsRejection(Trend trend) => trend.Metric == MetricNames.Rejection;
    }

    // With a rejection rate as well, the main measures would run off the page.
    private IEnumerable<SummaryRow> FirstTable(TargetRows target)
    {
        var isChosen = report.Summary.Query.Metrics.Count > 0 || target.Rows[0].Measure.IsOwn;
        var isWide = !isChosen && target.Rows.Exists(row => row.Measure.Metric == MetricNames.Rejection);
        return target.Rows.Where(row => !isWide || row.Measure.Metric is not (MeasureNames.ModelSe or MetricNames.Width));
    }

    private void Show(TargetRows target)
    {
        var all = report.Trends.Of(target.Name);
        var first = FirstOf(target, all);
        Table(FirstTable(target));
        Plot(first, MostFacets);
        if (target.Rows.Exists(row => row.Measure.Mcse is not null))
        {
            page.Note("Bars are 95% Monte Carlo intervals. A dashed line marks the value that a measure should have, or alpha.");
        }

        Shares(first);
        if (all.Count > first.Count)
        {
            page.Folded($"Every measure of {target.Name}", () =>
            {
                Table(report.Rows.Where(row => row.Measure.Target == target.Name));
                Plot([.. all.Except(first).Where(trend => trend.Quantity.Element is null)], MostFacets / 2);
            });
        }
    }

    // Each measure has a row of panels: one for each element, or for each facet of each.
    private void Plot(List<Trend> trends, int mostFacets)
    {
        var measures = trends.GroupBy(trend => (trend.Metric, IsWhole: trend.Quantity.Element is null));
        var rows = measures.Select(same => new PanelRow(TitleOf(same.First()), Panels([.. same], mostFacets))).ToList();
        if (rows.TrueForAll(row => row.Panels.Count == 1))
        {
            page.Figures(rows.SelectMany(row => row.Panels));
            return;
        }

        var drawn = 0;
        foreach (var row in rows)
        {
            var isFirst = drawn == 0;
            drawn += row.Panels.Count;
            if (isFirst || drawn <= MostOpenPanels)
            {
                page.Subheading(row.Title);
                page.Figures(row.Panels);
            }
            else
            {
                page.Folded($"Figures of {row.Title}", () => page.Figures(row.Panels));
            }
        }

        string TitleOf(Trend trend)
        {
            if (trend.Quantity.Element is not null)
            {
                return $"{trend.Metric} by element";
            }

            return trends.Exists(other => other.Quantity.Element is not null) ? $"{trend.Metric} as a whole" : trend.Metric;
        }
    }

    private List<Figure> Panels(List<Trend> ofElements, int mostFacets)
    {
        var each = Math.Clamp(MostPanels / ofElements.Count, 1, mostFacets);
        return [.. ofElements.Take(MostPanels).SelectMany(trend => _figures.Of(trend, each))];
    }

    private void Shares(List<Trend> trends)
    {
        var wholeFirst = trends.OrderBy(trend => trend.Quantity.Element is not null).Take(MostShareColumns);
        if (VariationShares.Of(report.Layout, wholeFirst) is { } table)
        {
            page.Subheading("What matters most");
            page.Table(table);
        }
    }

    private void Table(IEnumerable<SummaryRow> rows)
    {
        foreach (var (index, table) in new Pivot(report.Summary, [], []).Tables(rows).Index())
        {
            if (index > 0)
            {
                page.Subheading(table.Title);
            }

            var isCut = report.IsCut || table.Rows.Count > MostTableRows;
            var note = isCut ? $"{table.Note} Only the first rows are here; 'simgrid summarize' has all." : table.Note;
            page.Table(table with { Rows = [.. table.Rows.Take(MostTableRows)], Note = note });
        }
    }

    private List<TargetFigure> Loops()
    {
        if (report.Layout.Factors.Count(factor => factor.Levels.Count > 1) < 2)
        {
            return [];
        }

        var loops =
            from target in _main.Take(OpenTargets)
            from trend in FirstOf(target, report.Trends.Of(target.Name)).Take(MostFacets)
            let rows = target.Rows.FindAll(row => row.Measure.Metric == trend.Metric && row.Measure.Quantity == trend.Quantity)
            select new TargetFigure(target.Name, NestedLoop.Of(report.Layout, report.Guides, rows));
        return [.. loops];
    }

    private void Show(string title, Gallery gallery, string note) =>
        Show(title, gallery.Figures, gallery.IsCut ? $"{note} Only the first of each scenario are drawn." : note);

    private void Show(string title, List<TargetFigure> figures, string note)
    {
        if (figures.Count == 0)
        {
            return;
        }

        var folded = _main.Skip(OpenTargets).Select(target => target.Name).ToHashSet();
        var isAllFolded = figures.TrueForAll(each => folded.Contains(each.Target));
        var others = figures.FindAll(each => !isAllFolded && folded.Contains(each.Target));
        page.Section(title);
        page.Note(note);
        page.Figures(figures.Except(others).Select(each => each.Figure));
        if (others.Count > 0)
        {
            page.Folded("The other targets", () => page.Figures(others.Select(each => each.Figure)));
        }
    }

    private sealed record PanelRow(string Title, List<Figure> Panels);

    /// <summary>The main measures of one target.</summary>
    private sealed record TargetRows(string Name, List<SummaryRow> Rows);
}
