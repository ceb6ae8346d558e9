namespace SimGrid.Models.SpatialClusters;

/// <summary>Maximises a function of a positive number: a grid finds the highest hill, and golden sections its top.</summary>
internal static class LogScaleSearch
{
    // Both are on the log scale.
    private const double WidestStep = 1;
    private const double Tolerance = 1e-5;

    private static readonly double Golden = (Math.Sqrt(5) - 1) / 2;

    public static double Maximise(Func<double, double> function, double least, double most)
    {
        var first = Math.Log(least);
        var last = Math.Log(most);
        var steps = (int)Math.Ceiling((last - first) / WidestStep);
        var step = (last - first) / steps;
        var best = Enumerable.Range(0, steps + 1).Select(i => first + (i * step)).MaxBy(OfLog);
        var top = GoldenSection(OfLog, Math.Max(first, best - step), Math.Min(last, best + step));

        // The lower end is returned exactly, so that a caller can tell that nothing changed.
        return function(least) >= OfLog(top) ? least : Math.Exp(top);

        double OfLog(double log) => function(Math.Exp(log));
    }

    private static double GoldenSection(Func<double, double> function, double low, double high)
    {
        var left = At(high - (Golden * (high - low)));
        var right = At(low + (Golden * (high - low)));
        while (high - low > Tolerance)
        {
            if (left.Height >= right.Height)
            {
                high = right.Place;
                right = left;
                left = At(high - (Golden * (high - low)));
            }
            else
            {
                low = left.Place;
                left = right;
                right = At(low + (Golden * (high - low)));
            }
        }

        return (low + high) / 2;

        (double Place, double Height) At(double place) => (place, function(place));
    }
}
