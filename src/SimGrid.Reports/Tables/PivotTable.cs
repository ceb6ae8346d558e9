using System.Globalization;
using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Tables;

/// <summary>Lays some rows of a summary out as one wide table.</summary>
internal sealed class PivotTable(Summary summary, Dimensions dimensions, RowNames names, List<SummaryRow> rows)
{
    /// <summary>Ends the name of a measure's difference from the reference.</summary>
    public const string Difference = " difference";

    private readonly Dimensions _layout =
        rows.Exists(row => row.Measure.Element is not null) ? dimensions : dimensions.WithoutElement();

    private readonly Dictionary<string, int> _fitsByScenario =
        rows.GroupBy(row => row.Scenario).ToDictionary(same => same.Key, same => same.Max(row => row.Measure.Count + row.Failed));

    private bool _hasShortCell;

    public WideTable Build()
    {
        var columns = Columns();
        var keys = columns.ConvertAll(column => names.KeyOf(column, _layout.Columns));
        var lines = InOrder().GroupBy(row => names.KeyOf(row, _layout.Rows)).Select(line => Line([.. line], keys)).ToList();
        return new WideTable(Title(), Header(columns), lines, _layout.Rows.Count) { Note = string.Join(' ', Notes()) };
    }

    private static bool IsCount(Measure measure) => !measure.IsOwn
        && measure is { Target: not FitResult.FiguresTarget, Metric: MeasureNames.Missing or MeasureNames.Missing + Difference };

    private static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    private string Title()
    {
        var isPooled = _layout.Tables.Contains(Dimensions.Target) && names.IsPooled(rows[0]);
        var headings = _layout.Tables.Select(name => names.Heading(rows[0], name)).ToList();
        if (isPooled)
        {
            headings[0] += " as a whole";
        }

        return string.Join(", ", headings);
    }

    // The summary comes method by method, which suits a table unless its elements come before its methods.
    private IEnumerable<SummaryRow> InOrder()
    {
        if (rows.TrueForAll(row => row.Measure.Element is null)
            || _layout.Rows.IndexOf(_layout.Element) > _layout.Rows.IndexOf(Dimensions.Method))
        {
            return rows;
        }

        var outer = _layout.Rows.TakeWhile(name => name != Dimensions.Method).ToList();
        return rows.GroupBy(row => names.KeyOf(row, outer)).SelectMany(same => same);
    }

    private WideCell[] Line(List<SummaryRow> line, List<string> keys)
    {
        var byColumn = line.ToDictionary(row => names.KeyOf(row, _layout.Columns));
        var measures = line.Select(row => row.Measure).ToList();
        var fits = measures.Where(measure => !IsCount(measure)).DefaultIfEmpty(measures[0]).Max(measure => measure.Count);
        string[] counts = _layout.HasCounts ? [$"{fits}", $"{line[0].Failed}"] : [];
        var cells = keys.Select(key => byColumn.TryGetValue(key, out var row) ? Cell(row, fits) : WideTable.Missing);
        return [.. _layout.Rows.Select(name => names.ValueOf(line[0], name)), .. counts, .. cells];
    }

    // Without a column of counts, a cell says when it has fewer fits than others of its scenario.
    private WideCell Cell(SummaryRow row, int fitsOfLine)
    {
        var measure = row.Measure;
        if (IsCount(measure))
        {
            return measure.Value is { } count ? Number(count) : WideTable.Missing;
        }

        var expected = _layout.HasCounts ? fitsOfLine : _fitsByScenario[row.Scenario];
        var text = WideTable.Format(measure.Value, measure.Mcse);
        if (measure.Count > 0 && measure.Count < expected)
        {
            _hasShortCell = true;
            text += $" [{measure.Count}]";
        }

        return new WideCell(text, measure.IsBest);
    }

    /// <summary>A row from each column. Columns are nested by their names, with the values of each as they first come.</summary>
    private List<SummaryRow> Columns()
    {
        var measured = rows.Where(row => !_layout.HasCounts || row.Measure.Metric is not null);
        var sorted = measured.DistinctBy(row => names.KeyOf(row, _layout.Columns)).OrderBy(_ => 0);
        foreach (var name in _layout.Columns)
        {
            var places = rows.Select(row => names.ValueOf(row, name)).Numbered();
            sorted = sorted.ThenBy(row => places[names.ValueOf(row, name)]);
        }

        return [.. sorted];
    }

    private List<string[]> Header(List<SummaryRow> columns)
    {
        string[] left = _layout.HasCounts ? [.. _layout.Rows, "fits", "failed"] : [.. _layout.Rows];
        if (_layout.Columns.Count == 0)
        {
            return [[.. left, .. columns.Select(_ => "value")]];
        }

        var header = new List<string[]>();
        foreach (var name in _layout.Columns)
        {
            var isLast = name == _layout.Columns[^1];
            var labels = left.Select(label => isLast ? label : "");
            header.Add([.. labels, .. columns.Select(column => names.Heading(column, name))]);
        }

        return header;
    }

    private IEnumerable<string> Notes()
    {
        if (!_layout.HasCounts)
        {
            yield return FitsInACell();
        }

        if (summary.Query.IsComplete)
        {
            yield return "Only the replications that every method has.";
        }

        if (_hasShortCell)
        {
            yield return "[k]: only k fits have this measure.";
        }

        if (rows.Exists(row => row.Measure.Mcse is not null))
        {
            yield return "Monte Carlo SEs in parentheses.";
        }

        if (rows.Exists(row => row.Measure.IsBest))
        {
            yield return "{0}: the best method, and any that cannot be told from it.";
        }

        if (TargetsWith(MetricNames.Rejection).Any())
        {
            yield return $"rejection: p < {Number(summary.Alpha)}.";
        }

        if (TargetsWith(MeasureNames.Power).Select(summary.Nulls.Of).Distinct().ToList() is [_, ..] nulls)
        {
            yield return $"power: the interval excludes {(nulls is [var only] ? Number(only) : "its target's null value")}.";
        }

        if (summary.Query.Reference is { } reference)
        {
            yield return $"Reference: {reference.Replace("{0}", "{ 0 }", StringComparison.Ordinal)}.";
        }
    }

    private IEnumerable<string> TargetsWith(string metric) =>
        rows.Select(row => row.Measure)
            .Where(measure => measure.Metric == metric && !measure.IsOwn)
            .Select(measure => measure.Target!)
            .Except([FitResult.FiguresTarget]);

    private string FitsInACell()
    {
        var least = _fitsByScenario.Values.Min();
        var most = _fitsByScenario.Values.Max();
        var from = least < most ? $"{Wording.Number(least)} to " : "";
        return $"{from}{Wording.Count(most, "fit")} a cell.";
    }
}
