using OxyPlot;
using OxyPlot.Axes;
using SimGrid.Reports.Pages;
using SimGrid.Reports.Tables;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Tuning;

namespace SimGrid.Reports.Figures;

/// <summary>Figures of how single fits went: traces and tuning curves.</summary>
internal static class CourseFigures
{
    private const int MostPanels = 24;

    public static IEnumerable<Figure> Traces(Findings findings) =>
        findings.Specimens.Select(specimen => (specimen, Chains: specimen.Fit.Record.Exhibits
        .Where(exhibit => exhibit.Kind == ExhibitKind.Trace).ToList())).Where(each => each.Chains.Count > 0).Take(MostPanels)
        .Select(each =>
        {
            var figure =
                new Figure($"{FitFigures.Subject(findings.Layout, each.specimen.Scenario, each.specimen.Method)}.", height: 200);
            figure.Axis(AxisPosition.Bottom, "kept draw");
            figure.Axis(AxisPosition.Left, "value");
            foreach (var (style, chain) in each.Chains.Index())
            {
                figure.Line(style, each.Chains.Count > 1 ? chain.Name : null,
                    chain.X.Zip(chain.Values, (x, y) => new DataPoint(x, y)), thickness: 0.8);
            }

            return figure;
        });

    /// <summary>The mean score of each candidate. Where several parameters are tuned, the others stand at their choice.</summary>
    public static IEnumerable<Figure> TuningCurves(Findings findings)
    {
        foreach (var fits in findings.Specimens.Where(each => each.Fit.Record.Tuning.Any(row => row.Chosen))
            .GroupBy(each => (each.Scenario, each.Method)).Take(MostPanels))
        {
            foreach (var parameter in fits.First().Fit.Record.Tuning.Select(row => row.Parameter).Distinct())
            {
                var figure = new Figure($"{FitFigures.Subject(findings.Layout, fits.Key.Scenario, fits.Key.Method)}.");
                var curves =
                    fits.Select(each => (each.Fit.Replication, Points: Curve(each.Fit.Record.Tuning, parameter))).ToList();
                var sizes = curves.SelectMany(curve => curve.Points).Select(point => Math.Abs(point.Value))
                    .Where(size => size > 0).DefaultIfEmpty(1).ToList();

                // Candidates often span orders of magnitude and include 0, so the axis is logarithmic but for its first step.
                var unit = sizes.Max() > 30 * sizes.Min()
                    ? Math.Pow(10, Math.Floor(Math.Log10(Math.Max(sizes.Min(), sizes.Max() / 1e6)))) : 0;
                var axis = figure.Axis(AxisPosition.Bottom, parameter);
                if (unit > 0)
                {
                    axis.MajorStep = 1;
                    axis.LabelFormatter = x =>
                        WideTable.Format(x == 0 ? 0 : Math.Sign(x) * unit * Math.Pow(10, Math.Abs(x) - 1), null);
                }

                figure.Axis(AxisPosition.Left, "score");
                foreach (var (style, (replication, points)) in curves.Index())
                {
                    figure.Line(style, $"replication {replication}", points.Select(At), marked: true, 1).MarkerSize = 2;
                    var ring = figure.Line(style, null, points.Where(point => point.Chosen).Select(At), marked: true);
                    (ring.MarkerType, ring.MarkerSize, ring.MarkerFill) = (MarkerType.Circle, 7, OxyColors.Transparent);
                }

                yield return figure;

                DataPoint At((double Value, double Score, bool) point) => new(
                    unit == 0 ? point.Value : Math.Abs(point.Value) < unit ? point.Value / unit
                        : Math.Sign(point.Value) * (1 + Math.Log10(Math.Abs(point.Value) / unit)),
                    point.Score);
            }
        }
    }

    private static List<(double Value, double Score, bool Chosen)> Curve(IReadOnlyList<TuningRow> rows, string parameter)
    {
        var choice =
            rows.Where(row => row.Chosen && row.Parameter != parameter).Select(row => (row.Parameter, row.Candidate)).ToHashSet();
        return
        [
            .. from step in rows.GroupBy(row => row.Step)
               where step.All(row =>
                   row.Score is not null && (row.Parameter == parameter || choice.Contains((row.Parameter, row.Candidate))))
               let own = step.First(row => row.Parameter == parameter)
               orderby own.Candidate
               select (own.Candidate, step.Average(row => row.Score!.Value), own.Chosen),
        ];
    }
}
