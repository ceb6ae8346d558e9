using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Tables;

/// <summary>
/// Lays a summary out in wide tables. The factors, <c>method</c>, <c>metric</c> and <c>target</c> each go to the rows or the
/// columns, or else to separate tables, so nothing is pooled here.
/// </summary>
public sealed class Pivot
{
    private const string Method = "method";
    private const string Metric = "metric";
    private const string Target = "target";

    // Of use to programs, but a reader has the same from a neighbouring column.
    private static readonly string[] OnRequest = [MeasureNames.Median, MeasureNames.MeanVariance, MeasureNames.MedianVariance];

    private readonly Summary _summary;
    private readonly List<string> _rows;
    private readonly List<string> _columns;
    private readonly List<string> _tables;

    public Pivot(Summary summary, IReadOnlyList<string> rows, IReadOnlyList<string> columns)
    {
        List<string> all = [.. summary.Factors.Select(factor => factor.Name).Union([Method, Metric, Target])];
        List<string> named = [.. rows, .. columns];
        Check("--rows", rows, named, all);
        Check("--columns", columns, named, all);

        _summary = summary;
        _columns = (rows.Count, columns.Count) switch
        {
            (0, 0) => [Metric],
            (_, 0) => [.. all.Except([.. rows, Target])],
            _ => [.. columns],
        };
        _rows = rows.Count > 0 ? [.. rows] : [.. all.Except([.. _columns, Target])];
        _tables = [.. all.Except([.. _rows, .. _columns]).OrderByDescending(name => name == Target)];
    }

    // Where a row is one method in one scenario, it has counts of its own. Otherwise a cell says when it has fewer fits.
    private bool HasCounts => _columns is [Metric] && !_rows.Contains(Target);

    public IEnumerable<WideTable> Tables(IEnumerable<SummaryRow> rows)
    {
        var shown = _summary.Query.Metrics.Count > 0 ? [.. rows] : WithoutRepeats(rows);
        var differences = shown.Where(row => row.Measure.Difference is not null).Select(AsDifference);
        return shown.Concat(differences).GroupBy(row => KeyOf(row, _tables)).Select(table => Table([.. table]));
    }

    private static void Check(string option, IReadOnlyList<string> names, List<string> named, List<string> all)
    {
        foreach (var name in names)
        {
            if (!all.Contains(name))
            {
                throw new InputException(new Place(option), Wording.Unknown("name", name, all));
            }

            if (named.Count(other => other == name) > 1)
            {
                throw new InputException(new Place(option), $"{Wording.Quote(name)} is named twice");
            }
        }
    }

    // A scalar's error_sd is its empirical_se.
    private static List<SummaryRow> WithoutRepeats(IEnumerable<SummaryRow> rows)
    {
        var shown = rows.Where(row => !OnRequest.Contains(row.Measure.Metric)).ToList();
        var spreads = shown.Where(row => row.Measure.Metric == MeasureNames.EmpiricalSe);
        var scalars = spreads.Select(row => row.Measure.Target).ToHashSet();
        shown.RemoveAll(row => row.Measure.Metric == MetricNames.ErrorSd && scalars.Contains(row.Measure.Target));
        return shown;
    }

    private static SummaryRow AsDifference(SummaryRow row) =>
        row with { Measure = row.Measure.Difference! with { Metric = $"{row.Measure.Metric} difference" } };

    private static string FitsInACell(Dictionary<string, int> fitsByScenario)
    {
        var least = fitsByScenario.Values.Min();
        var most = fitsByScenario.Values.Max();
        var from = least < most ? $"{Wording.Number(least)} to " : "";
        return $"{from}{Wording.Count(most, "fit")} a cell.";
    }

    private string ValueOf(SummaryRow row, string name)
    {
        foreach (var (index, factor) in _summary.Factors.Index())
        {
            if (factor.Name == name)
            {
                return factor.Levels[row.Levels[index]] ?? "null";
            }
        }

        return name switch
        {
            Method => row.Method,
            Metric => row.Measure.Metric ?? "",
            _ => row.Measure.Target ?? "no metrics",
        };
    }

    private string Heading(SummaryRow row, string name) =>
        name is Method or Metric or Target ? ValueOf(row, name) : $"{name}={ValueOf(row, name)}";

    private string KeyOf(SummaryRow row, List<string> names) => string.Join('\0', names.Select(name => ValueOf(row, name)));

    private WideTable Table(List<SummaryRow> rows)
    {
        var columns = ColumnsOf(rows);
        var keys = columns.ConvertAll(column => KeyOf(column, _columns));
        var fitsByScenario = rows.GroupBy(row => row.Scenario)
            .ToDictionary(same => same.Key, same => same.Max(row => row.Measure.Count + row.Failed));
        var hasShortCell = false;
        var lines = rows.GroupBy(row => KeyOf(row, _rows)).Select(line => Line([.. line])).ToList();
        var title = string.Join(", ", _tables.Select(name => Heading(rows[0], name)));
        var note = string.Join(' ', Notes(rows, fitsByScenario, hasShortCell));
        return new WideTable(title, Header(columns), lines, _rows.Count) { Note = note };

        WideCell[] Line(List<SummaryRow> line)
        {
            var byColumn = line.ToDictionary(row => KeyOf(row, _columns));
            var fits = line.Max(row => row.Measure.Count);
            string[] counts = HasCounts ? [$"{fits}", $"{line[0].Failed}"] : [];
            var cells = keys.Select(key => byColumn.TryGetValue(key, out var row) ? Cell(row, fits) : WideTable.Missing);
            return [.. _rows.Select(name => ValueOf(line[0], name)), .. counts, .. cells];
        }

        WideCell Cell(SummaryRow row, int fitsOfLine)
        {
            var measure = row.Measure;
            var expected = HasCounts ? fitsOfLine : fitsByScenario[row.Scenario];
            var text = WideTable.Format(measure.Value, measure.Mcse);
            if (measure.Count > 0 && measure.Count < expected)
            {
                hasShortCell = true;
                text += $" [{measure.Count}]";
            }

            return new WideCell(text, measure.IsBest);
        }
    }

    /// <summary>A row from each column. Columns are nested by their names, with the values of each as they first come.</summary>
    private List<SummaryRow> ColumnsOf(List<SummaryRow> rows)
    {
        var measured = rows.Where(row => !HasCounts || row.Measure.Metric is not null);
        var sorted = measured.DistinctBy(row => KeyOf(row, _columns)).OrderBy(_ => 0);
        foreach (var name in _columns)
        {
            var values = rows.Select(row => ValueOf(row, name)).Distinct().ToList();
            sorted = sorted.ThenBy(row => values.IndexOf(ValueOf(row, name)));
        }

        return [.. sorted];
    }

    private List<string[]> Header(List<SummaryRow> columns)
    {
        string[] left = HasCounts ? [.. _rows, "fits", "failed"] : [.. _rows];
        if (_columns.Count == 0)
        {
            return [[.. left, .. columns.Select(_ => "value")]];
        }

        var header = new List<string[]>();
        foreach (var name in _columns)
        {
            var isLast = name == _columns[^1];
            header.Add([.. left.Select(label => isLast ? label : ""), .. columns.Select(column => Heading(column, name))]);
        }

        return header;
    }

    private IEnumerable<string> Notes(List<SummaryRow> rows, Dictionary<string, int> fitsByScenario, bool hasShortCell)
    {
        if (!HasCounts)
        {
            yield return FitsInACell(fitsByScenario);
        }

        if (hasShortCell)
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

        if (_summary.Query.Reference is { } reference)
        {
            yield return $"Reference: {reference.Replace("{0}", "{ 0 }", StringComparison.Ordinal)}.";
        }
    }
}
