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
    private const string Method = "method", Metric = "metric", Target = "target";

    // Of use to programs, but a reader has the same from a neighbouring column.
    private static readonly string[] OnRequest = [MeasureNames.Median, MeasureNames.MeanVariance, MeasureNames.MedianVariance];

    private readonly Summary _summary;
    private readonly List<string> _rows, _columns, _tables;

    public Pivot(Summary summary, IReadOnlyList<string> rows, IReadOnlyList<string> columns)
    {
        List<string> all = [.. summary.Factors.Select(factor => factor.Name).Union([Method, Metric, Target])];
        foreach (var (option, name) in rows.Select(name => ("--rows", name)).Concat(columns.Select(name => ("--columns", name))))
        {
            if (!all.Contains(name) || rows.Concat(columns).Count(other => other == name) > 1)
            {
                throw new InputException(new Place(option),
                    all.Contains(name) ? $"{Wording.Quote(name)} is named twice" : Wording.Unknown("name", name, all));
            }
        }

        _columns = columns.Count > 0 ? [.. columns] : rows.Count > 0 ? [.. all.Except([.. rows, Target])] : [Metric];
        _rows = rows.Count > 0 ? [.. rows] : [.. all.Except([.. _columns, Target])];
        _summary = summary;
        _tables = [.. all.Except([.. _rows, .. _columns]).OrderByDescending(name => name == Target)];
    }

    public IEnumerable<WideTable> Tables(IEnumerable<SummaryRow> rows)
    {
        var shown = rows.Where(row => _summary.Query.Metrics.Count > 0 || !OnRequest.Contains(row.Measure.Metric)).ToList();
        var scalars =
            shown.Where(row => row.Measure.Metric == MeasureNames.EmpiricalSe).Select(row => row.Measure.Target).ToHashSet();
        shown.RemoveAll(row => _summary.Query.Metrics.Count == 0 && row.Measure.Metric == MetricNames.ErrorSd
            && scalars.Contains(row.Measure.Target));
        var differences = shown.Where(row => row.Measure.Difference is not null).Select(row => row with
        {
            Measure = row.Measure.Difference! with { Metric = $"{row.Measure.Metric} difference" },
        });
        return shown.Concat(differences).GroupBy(row => KeyOf(row, _tables)).Select(table => Table([.. table]));
    }

    private string ValueOf(SummaryRow row, string name) =>
        _summary.Factors.Index().FirstOrDefault(factor => factor.Item.Name == name) is (var index, { } found)
        ? found.Levels[row.Levels[index]] ?? "null"
        : name switch { Method => row.Method, Metric => row.Measure.Metric ?? "", _ => row.Measure.Target ?? "no metrics" };

    private string Heading(SummaryRow row, string name) =>
        name is Method or Metric or Target ? ValueOf(row, name) : $"{name}={ValueOf(row, name)}";

    private string KeyOf(SummaryRow row, List<string> names) => string.Join('\0', names.Select(name => ValueOf(row, name)));

    private WideTable Table(List<SummaryRow> rows)
    {
        // Where a row is one method in one scenario, it has counts of its own. Otherwise a cell says when it has fewer fits.
        var counted = _columns is [Metric] && !_rows.Contains(Target);
        var columns = rows.Where(row => !counted || row.Measure.Metric is not null).GroupBy(row => KeyOf(row, _columns))
            .Select(each => each.First()).ToList();
        var orders = _columns.ConvertAll(name => rows.Select(row => ValueOf(row, name)).Distinct().ToList());
        columns = [.. _columns.Index().Aggregate(columns.OrderBy(_ => 0), (sorted, each) =>
            sorted.ThenBy(row => orders[each.Index].IndexOf(ValueOf(row, each.Item))))];
        var keys = columns.ConvertAll(column => KeyOf(column, _columns));
        var usual = rows.GroupBy(row => row.Scenario)
            .ToDictionary(same => same.Key, same => same.Max(row => row.Measure.Count + row.Failed));
        var least = usual.Values.Min();
        var most = usual.Values.Max();
        var fewer = false;
        string[] left = [.. _rows, .. counted ? ["fits", "failed"] : Array.Empty<string>()];
        var header = _columns.DefaultIfEmpty().Select((name, line) => (string[])
            [.. left.Select(label => line < _columns.Count - 1 ? "" : label),
                .. columns.Select(column => name is null ? "value" : Heading(column, name))]);
        var lines = rows.GroupBy(row => KeyOf(row, _rows)).Select(line =>
        {
            var cells = line.ToDictionary(row => KeyOf(row, _columns));
            var first = line.First();
            var fits = line.Max(row => row.Measure.Count);
            return (WideCell[])
            [
                .. _rows.Select(name => ValueOf(first, name)),
                .. counted ? [$"{fits}", $"{first.Failed}"] : Array.Empty<string>(),
                .. keys.Select(key => cells.GetValueOrDefault(key) is { Measure: var measure } row
                    ? new WideCell(Cell(measure, counted ? fits : usual[row.Scenario]), measure.IsBest) : WideTable.Missing),
            ];
        }).ToList();
        string?[] notes =
        [
            counted ? null : $"{(least < most ? $"{Wording.Number(least)} to " : "")}{Wording.Count(most, "fit")} a cell.",
            fewer ? "[k]: only k fits have this measure." : null,
            rows.Exists(row => row.Measure.Mcse is not null) ? "Monte Carlo SEs in parentheses." : null,
            rows.Exists(row => row.Measure.IsBest) ? "{0}: the best method, and any that cannot be told from it." : null,
            _summary.Query.Reference is { } reference
                ? $"Reference: {reference.Replace("{0}", "{ 0 }", StringComparison.Ordinal)}." : null,
        ];
        return new WideTable(
            string.Join(", ", _tables.Select(name => Heading(rows[0], name))), [.. header], [.. lines], _rows.Count)
        {
            Note = string.Join(' ', notes.OfType<string>()),
        };

        string Cell(Measure measure, int expected)
        {
            var isShort = measure.Count > 0 && measure.Count < expected;
            fewer |= isShort;
            return WideTable.Format(measure.Value, measure.Mcse) + (isShort ? $" [{measure.Count}]" : "");
        }
    }
}
