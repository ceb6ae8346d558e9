using SimGrid.Core;

namespace SimGrid.Models.SpatialClusters;

/// <summary>A region's least-squares line, which is all that the likelihood needs of its rows.</summary>
/// <param name="MeanTime">Measured from the mean time of the whole panel.</param>
/// <param name="TimeSquares">The sum of squares of the times about their mean; 0 without a trend.</param>
internal readonly record struct RegionLine(
    int Count, double Mean, double MeanTime, double TimeSquares, double Slope, double Residual)
{
    /// <summary>The residual degrees of freedom.</summary>
    public int Freedom => Count - (Count > 0 ? 1 : 0) - (TimeSquares > 0 ? 1 : 0);
}

/// <summary>The rows of a data set, reduced to a line for each region.</summary>
internal sealed class Panel
{
    // Residuals below this share of the responses are rounding errors of a perfect fit.
    private const double RoundingShare = 1e-14;

    // How far a region's mean time may be from the panel's by rounding, in standard deviations of the times.
    private const double CentreTolerance = 1e-9;

    // Times are measured from the first, so that a large origin costs no digits.
    private readonly double _firstTime;
    private readonly double _meanElapsed;

    public Panel(DataSet data, bool trend)
    {
        Data = data;
        Trend = trend;
        if (trend)
        {
            _firstTime = data.Rows.Time.Min();
            _meanElapsed = data.Rows.Time.Average(time => time - _firstTime);
        }

        var rowsOf = Enumerable.Range(0, data.Rows.Count).ToLookup(row => data.Rows.Region[row]);
        Lines = [.. Enumerable.Range(0, data.Regions.Count).Select(region => Fit([.. rowsOf[region]]))];
        Residual = Lines.Sum(line => line.Residual);
        var spread = Math.Sqrt(Lines.Sum(line => line.TimeSquares) / data.Rows.Count);
        IsCoupled = Lines.Any(line => Math.Abs(line.MeanTime) > CentreTolerance * spread);
    }

    public DataSet Data { get; }

    public bool Trend { get; }

    /// <summary>One for each region; all zero for a region with no rows.</summary>
    public RegionLine[] Lines { get; }

    /// <summary>The sum of squares about the lines.</summary>
    public double Residual { get; }

    /// <summary>Whether regions differ in mean time, so that the data tie their intercepts to their slopes.</summary>
    public bool IsCoupled { get; }

    /// <summary>A row's time less the mean time of the fitted rows; 0 without a trend.</summary>
    public double CentredTime(Observations rows, int row) => Trend ? rows.Time[row] - _firstTime - _meanElapsed : 0;

    private RegionLine Fit(int[] rows)
    {
        if (rows.Length == 0)
        {
            return default;
        }

        var (meanTime, x) = Centre(Array.ConvertAll(rows, row => CentredTime(Data.Rows, row)));
        var (mean, y) = Centre(Array.ConvertAll(rows, row => Data.Rows.Response[row]));
        var timeSquares = x.Sum(time => time * time);
        var slope = timeSquares > 0 ? x.Zip(y, (time, response) => time * response).Sum() / timeSquares : 0;
        var residual = x.Zip(y, (time, response) => response - (slope * time)).Sum(error => error * error);
        var rounding = RoundingShare * RoundingShare * rows.Sum(row => Data.Rows.Response[row] * Data.Rows.Response[row]);
        var line = new RegionLine(rows.Length, mean, meanTime, timeSquares, slope, residual);
        return line.Freedom > 0 && residual > rounding ? line : line with { Residual = 0 };
    }

    // Averaging the differences from one value makes equal values centre to exactly zero.
    private static (double Mean, double[] Deviations) Centre(double[] values)
    {
        var shift = values.Average(value => value - values[0]);
        return (values[0] + shift, Array.ConvertAll(values, value => value - values[0] - shift));
    }
}
