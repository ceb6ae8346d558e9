using OxyPlot;
using OxyPlot.Axes;
using SimGrid.Numerics;

namespace SimGrid.Reports.Figures;

/// <summary>The colours of numbers on a map, from <paramref name="Low"/> to <paramref name="High"/>.</summary>
internal sealed record NumberColours(double Low, double High)
{
    private const int Shades = 64;

    private static readonly OxyPalette Scale = OxyPalettes.Viridis(Shades);

    /// <summary>Spans the middle 99%, since a few extreme values would leave the rest of the map in one colour.</summary>
    public static NumberColours Spanning(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        var low = Quantiles.OfSorted(sorted, 0.005);
        var high = Quantiles.OfSorted(sorted, 0.995);
        if (low < high)
        {
            return new NumberColours(low, high);
        }

        var areAllEqual = sorted[0] == sorted[^1];
        return new NumberColours(sorted[0], areAllEqual ? sorted[0] + 1 : sorted[^1]);
    }

    public OxyColor Of(double value) => double.IsNaN(value)
        ? OxyColors.White
        : Scale.Colors[(int)Math.Clamp(Shades * (value - Low) / (High - Low), 0, Shades - 1)];

    public LinearColorAxis Legend() => new()
    {
        Position = AxisPosition.Right,
        Palette = Scale,
        Minimum = Low,
        Maximum = High,
        MinorTickSize = 0,
        RenderAsImage = true,
        LowColor = Scale.Colors[0],
        HighColor = Scale.Colors[^1],
    };
}

/// <summary>A colour for each of a partition's largest clusters, and grey for the rest.</summary>
internal sealed class ClusterColours(double[] clusters)
{
    public static readonly OxyColor Pale = OxyColor.Parse("#DDDDDD");

    private static readonly int Coloured = Figure.Colours.Length - 1;

    private readonly List<double> _bySize =
        [.. clusters.Where(double.IsFinite).CountBy(each => each).OrderByDescending(size => size.Value).Select(size => size.Key)];

    public int Count => _bySize.Count;

    public bool HasGrey => Count > Coloured;

    public OxyColor Of(double cluster)
    {
        if (double.IsNaN(cluster))
        {
            return OxyColors.White;
        }

        var rank = _bySize.IndexOf(cluster);
        return rank < Coloured ? Figure.Colours[rank] : Pale;
    }
}
