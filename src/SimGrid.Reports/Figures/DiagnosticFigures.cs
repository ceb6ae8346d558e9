using OxyPlot;
using OxyPlot.Axes;
using SimGrid.Reports.Pages;
using SimGrid.Reports.Tables;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Tuning;

namespace SimGrid.Reports.Figures;

/// <summary>Figures of how single fits went: traces, autocorrelations and tuning curves.</summary>
internal static class DiagnosticFigures
{
    private const int MostPanels = 24;

    public static IEnumerable<Figure> Traces(ReportData report) => report.Examples
        .Where(example => ChainsOf(example).Count > 0)
        .Take(MostPanels)
        .SelectMany(example => Mixing(Caption(report, example), example));

    /// <summary>The mean score of each candidate. Of a crossed grid, the other parameters stand at their choice.</summary>
    public static IEnumerable<Figure> TuningCurves(ReportData report)
    {
        var tuned = report.Examples.Where(each => each.Fit.Record.Tuning.Any(row => row.Chosen));
        foreach (var fits in tuned.GroupBy(each => (each.Scenario, each.Method)).Take(MostPanels))
        {
            var first = fits.First();
            var numeric = first.Fit.Record.Tuning.Where(row => row.Category is null);
            foreach (var parameter in numeric.Select(row => row.Parameter).Distinct())
            {
                var curves = fits.Select(each => new Curve(each.Fit.Replication, Candidates(each.Fit.Record.Tuning, parameter)));
                yield return Tuning(Caption(report, first), parameter, [.. curves]);
            }
        }
    }

    public static string Caption(ReportData report, ExampleFit example) =>
        $"{FitFigures.Subject(report.Layout, example.Scenario, example.Method)}.";

    private static List<PlotData> ChainsOf(ExampleFit example) =>
        [.. example.Fit.Record.Plots.Where(plot => plot.Kind == PlotKind.Trace)];

    // Fits that were stored without autocorrelations have no name for their quantity either.
    private static IEnumerable<Figure> Mixing(string caption, ExampleFit example)
    {
        var correlations = example.Fit.Record.Plots.FirstOrDefault(plot => plot.Kind == PlotKind.Autocorrelations);
        var quantity = correlations is { Name.Length: > 0 } ? correlations.Name : "the quantity that mixed worst";
        yield return Trace($"Trace of {quantity}: {caption}", ChainsOf(example));
        if (correlations is not null)
        {
            yield return Autocorrelations($"Autocorrelation of {quantity}: {caption}", correlations.Values);
        }
    }

    private static Figure Autocorrelations(string caption, double[] correlations)
    {
        var figure = new Figure(caption, height: 200);
        figure.Axis(AxisPosition.Bottom, "lag, in kept draws");
        figure.Axis(AxisPosition.Left, "autocorrelation");
        figure.Guide(new DataPoint(0, 0), new DataPoint(correlations.Length - 1, 0));
        var bars = correlations.Select((correlation, lag) => (new DataPoint(lag, 0), new DataPoint(lag, correlation)));
        figure.Strokes(style: 0, title: null, bars, thickness: 2.5);
        return figure;
    }

    private static Figure Trace(string caption, List<PlotData> chains)
    {
        var figure = new Figure(caption, height: 200);
        figure.Axis(AxisPosition.Bottom, "kept draw");
        figure.Axis(AxisPosition.Left, "value");
        foreach (var (style, chain) in chains.Index())
        {
            var title = chains.Count > 1 ? chain.Name : null;
            figure.Line(style, title, chain.X.Zip(chain.Values, (x, y) => new DataPoint(x, y)), thickness: 0.8);
        }

        return figure;
    }

    private static Figure Tuning(string caption, string parameter, List<Curve> curves)
    {
        var figure = new Figure(caption);
        var scale = LogScale.For(curves.SelectMany(curve => curve.Candidates).Select(candidate => candidate.Value));
        var axis = figure.Axis(AxisPosition.Bottom, parameter);
        if (scale is not null)
        {
            axis.MajorStep = 1;
            axis.LabelFormatter = place => WideTable.Format(scale.ValueAt(place), mcse: null);
        }

        figure.Axis(AxisPosition.Left, "score");
        foreach (var (style, curve) in curves.Index())
        {
            var title = $"replication {curve.Replication}";
            var line = figure.Line(style, title, curve.Candidates.Select(At), marked: true, thickness: 1);
            line.MarkerSize = 2;

            var ring = figure.Line(style, title: null, curve.Candidates.Where(each => each.Chosen).Select(At), marked: true);
            ring.MarkerType = MarkerType.Circle;
            ring.MarkerSize = 7;
            ring.MarkerFill = OxyColors.Transparent;
        }

        return figure;

        DataPoint At(Candidate candidate) => new(scale?.PlaceOf(candidate.Value) ?? candidate.Value, candidate.Score);
    }

    private static List<Candidate> Candidates(IReadOnlyList<TuningRow> rows, string parameter)
    {
        var choice = rows.Where(row => row.Chosen).Select(ValueOf).ToHashSet();
        var steps = rows.GroupBy(row => row.Step).Where(step => step.All(row => row.Score is not null)).ToList();
        var onCurve = steps.FindAll(step => step.All(row => row.Parameter == parameter || choice.Contains(ValueOf(row))));
        var candidates =
            from step in onCurve.Count > 1 ? onCurve : steps
            let own = step.First(row => row.Parameter == parameter)
            orderby own.Candidate
            select new Candidate(own.Candidate, step.Average(row => row.Score!.Value), own.Chosen);
        return [.. candidates];

        static (string, double, string?) ValueOf(TuningRow row) => (row.Parameter, row.Candidate, row.Category);
    }

    private sealed record Candidate(double Value, double Score, bool Chosen);

    private sealed record Curve(int Replication, List<Candidate> Candidates);

    /// <summary>Candidates often span orders of magnitude and include 0, so it is linear up to its unit.</summary>
    private sealed record LogScale(double Unit)
    {
        /// <summary>Null where a linear axis will do.</summary>
        public static LogScale? For(IEnumerable<double> values)
        {
            var sizes = values.Select(Math.Abs).Where(size => size > 0).DefaultIfEmpty(1).ToList();
            if (sizes.Max() <= 30 * sizes.Min())
            {
                return null;
            }

            var least = Math.Max(sizes.Min(), sizes.Max() / 1e6);
            return new LogScale(Math.Pow(10, Math.Floor(Math.Log10(least))));
        }

        public double PlaceOf(double value) =>
            Math.Abs(value) < Unit ? value / Unit : Math.Sign(value) * (1 + Math.Log10(Math.Abs(value) / Unit));

        public double ValueAt(double place) => Math.Sign(place) * Unit * Math.Pow(10, Math.Abs(place) - 1);
    }
}
