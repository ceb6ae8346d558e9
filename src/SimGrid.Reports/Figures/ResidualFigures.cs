using MathNet.Numerics.Distributions;
using OxyPlot;
using OxyPlot.Axes;
using SimGrid.Reports.Pages;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Figures;

/// <summary>A fit's standardised residuals: binned by fitted value, and against the normal's quantiles.</summary>
internal static class ResidualFigures
{
    private const int MostFits = 12;
    private const int MostBins = 40;
    private const int MostQuantiles = 200;

    public static IEnumerable<Figure> Of(ReportData report)
    {
        var shown =
            from example in report.Examples
            from plot in example.Fit.Record.Plots
            where plot is { Kind: PlotKind.Residuals, Values.Length: > 1 }
            select (Caption: DiagnosticFigures.Caption(report, example), PlotData: plot);
        return shown.Take(MostFits)
            .SelectMany(each => new[] { Binned(each.Caption, each.PlotData), AgainstNormal(each.Caption, each.PlotData.Values) });
    }

    // The residuals of small counts lie on a few curves, so only their means show whether a fit is off.
    private static Figure Binned(string caption, PlotData residuals)
    {
        var count = residuals.Values.Length;
        var binCount = Math.Min(MostBins, (int)Math.Sqrt(count));
        var bins = residuals.X.Zip(residuals.Values, (fitted, residual) => new DataPoint(fitted, residual))
            .OrderBy(point => point.X)
            .Index()
            .GroupBy(each => (long)each.Index * binCount / count, each => each.Item)
            .Select(bin => new DataPoint(bin.Average(point => point.X), bin.Average(point => point.Y)))
            .ToList();

        var figure = new Figure($"Binned residuals: {caption}", height: 220);
        figure.Axis(AxisPosition.Bottom, "fitted value");
        figure.Axis(AxisPosition.Left, "mean residual");
        var reach = 2 * Math.Sqrt((double)binCount / count);
        foreach (var height in new[] { -reach, reach })
        {
            figure.Guide(new DataPoint(bins[0].X, height), new DataPoint(bins[^1].X, height));
        }

        Dots(figure, bins);
        return figure;
    }

    private static Figure AgainstNormal(string caption, double[] residuals)
    {
        double[] sorted = [.. residuals.Order()];
        double[] scores = [.. sorted.Select((_, rank) => Normal.InvCDF(0, 1, (rank + 0.5) / sorted.Length))];

        // Thinned evenly along the axis, which keeps every point in the tails.
        var spacing = (scores[^1] - scores[0]) / MostQuantiles;
        var points = scores.Zip(sorted, (score, residual) => new DataPoint(score, residual));
        var figure = new Figure($"Normal quantile plot of the residuals: {caption}", height: 220);
        figure.Axis(AxisPosition.Bottom, "normal quantile");
        figure.Axis(AxisPosition.Left, "residual");
        figure.Guide(new DataPoint(scores[0], scores[0]), new DataPoint(scores[^1], scores[^1]));
        Dots(figure, points.DistinctBy(point => Math.Round(point.X / spacing)));
        return figure;
    }

    private static void Dots(Figure figure, IEnumerable<DataPoint> points) =>
        figure.Line(style: 0, title: null, points, marked: true, thickness: 0).MarkerSize = 2;
}
