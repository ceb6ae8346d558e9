using OxyPlot;
using OxyPlot.Axes;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;

namespace SimGrid.Reports.Figures;

/// <summary>How each method's p-values are spread in a scenario.</summary>
internal static class PValueHistograms
{
    private const int Bins = 20;
    private const int LeastFits = 20;

    public static IEnumerable<Figure> Of(ShownFits shown)
    {
        foreach (var ofMethod in shown.ByMethod)
        {
            var counts = Counts(ofMethod);
            if (counts.Sum() >= LeastFits)
            {
                yield return Draw(shown, ofMethod, counts);
            }
        }
    }

    private static int[] Counts(MethodResults ofMethod)
    {
        var counts = new int[Bins];
        foreach (var fit in ofMethod.Series.Scalars.Where(fit => fit.HasPValue))
        {
            counts[Math.Clamp((int)(fit.PValue * Bins), 0, Bins - 1)]++;
        }

        return counts;
    }

    private static Figure Draw(ShownFits shown, MethodResults ofMethod, int[] counts)
    {
        var total = counts.Sum();
        var caption = $"{shown.Quantity}: {Wording.Count(total, "p-value")} of {shown.Label(ofMethod)}{shown.Where}.";
        var figure = new Figure(caption, 285, 200);
        figure.Axis(AxisPosition.Bottom, "p-value");
        figure.Axis(AxisPosition.Left, "share of fits").Minimum = 0;
        figure.Span(AxisPosition.Bottom, 0, 1);

        var bars = counts.Select((count, bin) => (At(bin, 0), At(bin, (double)count / total)));
        var strokes = figure.Strokes(ofMethod.Method, title: null, bars, thickness: 8);
        strokes.LineJoin = LineJoin.Bevel;
        figure.Guide(new DataPoint(0, 1.0 / Bins), new DataPoint(1, 1.0 / Bins));
        return figure;

        static DataPoint At(int bin, double height) => new((bin + 0.5) / Bins, height);
    }
}
