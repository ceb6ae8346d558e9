using System.Net;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using SimGrid.Inputs.Messages;

namespace SimGrid.Reports.Figures;

/// <summary>A figure, the target that it is of, and its scenario if it has only one.</summary>
internal sealed record TargetFigure(string Target, Figure Figure, int? Scenario = null);

/// <summary>A plot in the report's one style, with Okabe and Ito's colours, which colour-blind readers can tell apart.</summary>
internal sealed partial class Figure(string caption, int width = 390, int height = 270)
{
    /// <summary>The styles that are not a colour.</summary>
    public const int Black = 6, Grey = 7;

    private const int LongestLabel = 56;
    private const int LegendLine = 15;

    public static readonly OxyColor[] Colours =
        [.. "#0072B2 #E69F00 #009E73 #D55E00 #CC79A7 #56B4E9 #000000 #999999".Split(' ').Select(OxyColor.Parse)];

    private static readonly MarkerType[] Markers =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];

    public string Caption => caption;

    public PlotModel Plot { get; } = new()
    {
        DefaultFont = "Arial, Helvetica, sans-serif",
        DefaultFontSize = 11,
        Background = OxyColors.White,
        PlotAreaBorderColor = OxyColors.Gray,
        Culture = System.Globalization.CultureInfo.InvariantCulture,
        Padding = new OxyThickness(4, 8, 14, 4),
    };

    /// <summary>A user's text, cut in the middle to fit, and safe from being read as a subscript.</summary>
    public static string Label(string text, int longest = LongestLabel)
    {
        var half = longest / 2;
        var cut = text.Length <= longest ? text : $"{text[..half]}…{text[^(half - 1)..]}";
        var valid = Unpaired().Replace(Wording.Printable(cut), "");
        return valid.Replace("{", "\u200B{", StringComparison.Ordinal);
    }

    /// <summary>A method's label, which if it is long loses the names of its parameters before any of their values.</summary>
    public static string Method(string label) => label.Length <= LongestLabel - 16 ? label : ParameterName().Replace(label, "");

    /// <summary>A line in the style of the method or chain with this number.</summary>
    public LineSeries Line(int style, string? title, IEnumerable<DataPoint> points, bool marked = false, double thickness = 1.5)
    {
        var colour = Colours[style % Colours.Length];
        var line = new LineSeries
        {
            Title = title is null ? null : Label(Method(title)),
            Color = colour,
            StrokeThickness = thickness,
            MarkerType = marked ? Markers[style % Markers.Length] : MarkerType.None,
            MarkerFill = colour,
            MarkerStroke = colour,
            MarkerSize = 3,
        };
        line.Points.AddRange(points);
        Plot.Series.Add(line);
        return line;
    }

    /// <summary>Separate strokes in one colour.</summary>
    public LineSeries Strokes(
        int style, string? title, IEnumerable<(DataPoint From, DataPoint To)> strokes, double thickness = 1.2) =>
        Line(style, title, strokes.SelectMany(each => new[] { each.From, each.To, DataPoint.Undefined }), thickness: thickness);

    public void Guide(DataPoint from, DataPoint to, string? title = null)
    {
        var line = Line(Grey, title, [from, to], thickness: 1);
        line.LineStyle = LineStyle.Dash;
    }

    /// <summary>An end that is not given follows the data.</summary>
    public LinearAxis Axis(AxisPosition side, string title, double from = double.NaN, double to = double.NaN)
    {
        var axis = new LinearAxis
        {
            Position = side,
            Title = Label(title),
            Minimum = from,
            Maximum = to,
            MinimumPadding = 0.05,
            MaximumPadding = 0.05,
            MinorTickSize = 0,
            IntervalLength = 45,
        };
        Plot.Axes.Add(axis);
        return axis;
    }

    /// <summary>Tells a panel from those beside it.</summary>
    public void Title(string text)
    {
        Plot.Title = Label(text);
        Plot.TitleFontSize = 12;
        Plot.TitlePadding = 2;
    }

    /// <summary>Makes an axis show this range with a margin, if it is a range.</summary>
    public void Span(AxisPosition side, double least, double most)
    {
        if (most > least)
        {
            var axis = Plot.Axes.First(each => each.Position == side);
            var margin = 0.05 * (most - least);
            axis.Minimum = least - margin;
            axis.Maximum = most + margin;
        }
    }

    /// <summary>An axis with a named place at each whole number from 0. One on the left reads downwards.</summary>
    public void Places(AxisPosition side, string title, IReadOnlyList<string> names)
    {
        var axis = Axis(side, title, from: -0.5, to: names.Count - 0.5);
        var isLeft = side == AxisPosition.Left;
        axis.MajorStep = Math.Ceiling(names.Count / (isLeft ? 40.0 : 12));
        if (isLeft)
        {
            axis.StartPosition = 1;
            axis.EndPosition = 0;
        }
        else if (names.Take(12).Sum(name => name.Length + 2) > LongestLabel)
        {
            axis.Angle = -30;
        }

        axis.LabelFormatter = place => Label(names.ElementAtOrDefault((int)Math.Round(place)) ?? "", isLeft ? LongestLabel : 20);
    }

    /// <param name="id">Starts the ids inside, which must differ between the figures of a page.</param>
    public string Svg(string id)
    {
        var legendHeight = AddLegend();
        var document = SvgExporter.ExportToString(Plot, width, height + legendHeight, isDocument: false, new WideLetters());
        var element = document[document.IndexOf("<svg", StringComparison.Ordinal)..];

        // Text in it is escaped, so this pattern meets only markup.
        var svg = Tag().Replace(element, tag => Tidy(tag.Value, id));
        var size = Size().Match(svg).Groups;
        var label = WebUtility.HtmlEncode(Label(caption, 400));
        return svg.Insert("<svg".Length, $" viewBox=\"0 0 {size[1]} {size[2]}\" role=\"img\" aria-label=\"{label}\"");
    }

    // A tenth of a pixel is enough, and halves the size.
    private static string Tidy(string tag, string id)
    {
        var withOwnIds = ClipId().Replace(tag, $"clipPath{id}-");
        return Fraction().Replace(withOwnIds, "$1");
    }

    /// <summary>Returns the height that it takes.</summary>
    private int AddLegend()
    {
        var titles = Plot.Series.Select(series => series.Title).OfType<string>().ToList();
        var longest = titles.Select(title => title.Length).DefaultIfEmpty().Max();
        var columns = Math.Max(1, (width - 30) / (40 + (7 * longest)));
        Plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomLeft,
            LegendOrientation = columns == 1 ? LegendOrientation.Vertical : LegendOrientation.Horizontal,
            LegendPadding = 2,
            LegendMargin = 4,
            LegendItemSpacing = 12,
        });
        return LegendLine * ((titles.Count + columns - 1) / columns);
    }

    // The start of a clipping path's id, and not the name of its element.
    [GeneratedRegex(@"(?<!</?)clipPath")]
    private static partial Regex ClipId();

    [GeneratedRegex(@"<[^>]*>")]
    private static partial Regex Tag();

    [GeneratedRegex(@"(\d\d\.\d)\d+")]
    private static partial Regex Fraction();

    [GeneratedRegex(@"width=""(\d+)"" height=""(\d+)""")]
    private static partial Regex Size();

    // XML cannot hold these.
    [GeneratedRegex(@"[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]|[\uFFFE\uFFFF]")]
    private static partial Regex Unpaired();

    [GeneratedRegex(@"(?<=[\[,])\w+=")]
    private static partial Regex ParameterName();
}
