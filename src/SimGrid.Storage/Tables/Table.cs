using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using static SimGrid.Studies.Planning.FactorType;

namespace SimGrid.Storage.Tables;

/// <summary>
/// One of the published tables: its columns, and the rows that a fit gives it. CSV and Parquet both come from here.
/// </summary>
public sealed class Table
{
    private readonly TableColumn[] _own;
    private readonly Action<RowWriter, RowStart, StoredFit> _write;

    private Table(string name, Action<RowWriter, RowStart, StoredFit> write, params (string Name, FactorType Type)[] own)
    {
        Name = name;
        _write = write;
        _own = [.. own.Select(column => new TableColumn(column.Name, column.Type))];
    }

    public static IReadOnlyList<Table> All { get; } =
    [
        new("fits", WriteFit,
            ("status", Text), ("message", Text), ("warnings", Text), ("seconds", Real), ("worker", Text), ("seed", Text),
            ("messages", Text)),
        new("metrics", WriteMetrics,
            ("target", Text), ("metric", Text), ("value", Real)),
        new("estimates", WriteEstimates,
            ("target", Text), ("element", Text),
            ("truth", Real), ("estimate", Real), ("se", Real), ("lower", Real), ("upper", Real),
            ("p_value", Real), ("category", Text)),
        new("tuning", WriteTuning,
            ("parameter", Text), ("step", Whole), ("candidate", Real),
            ("repeat", Whole), ("fold", Whole), ("score", Real), ("chosen", Flag), ("category", Text)),
    ];

    public string Name { get; }

    /// <summary>Streams scenarios into tables, in the study's order: by scenario, then method, then replication.</summary>
    public static void Write(
        StudyResults results, IEnumerable<int> scenarios, IReadOnlyList<(Table Table, RowWriter Writer)> outputs,
        CancellationToken cancellation)
    {
        var layout = results.Layout;
        foreach (var scenario in scenarios)
        {
            for (var method = 0; method < layout.Methods.Count; method++)
            {
                var start = new RowStart(layout, scenario, method);
                foreach (var fit in results.Fits(scenario, method))
                {
                    cancellation.ThrowIfCancellationRequested();
                    for (var i = 0; i < outputs.Count; i++)
                    {
                        var (table, writer) = outputs[i];
                        table._write(writer, start, fit);
                    }
                }
            }
        }
    }

    public IReadOnlyList<TableColumn> Columns(StudyResults results) => ColumnsOf(results.Layout, _own);

    /// <summary>The columns that say which fit a row is of, and then these.</summary>
    internal static IReadOnlyList<TableColumn> ColumnsOf(StudyLayout layout, TableColumn[] own) =>
        TableColumn.AfterScenario(layout.Factors, [new("method", Text), new("replication", Whole), .. own]);

    private static void WriteFit(RowWriter row, RowStart start, StoredFit fit)
    {
        var record = fit.Record;
        start.Write(row, fit.Replication);
        row.Text(record.Status switch { FitStatus.Ok => "ok", FitStatus.Failed => "failed", _ => "timeout" });
        row.Text(record.Message);
        row.Text(Lines(record.Warnings));
        row.Real(record.Seconds);
        row.Text(fit.Worker);
        row.Text(start.KeyOf(fit.Replication).ToString());
        row.Text(Lines(record.Messages));
        row.EndRow();
    }

    private static string? Lines(IReadOnlyList<string> texts) => texts.Count == 0 ? null : string.Join('\n', texts);

    private static void WriteMetrics(RowWriter row, RowStart start, StoredFit fit)
    {
        var targets = fit.Record.Targets;
        for (var t = 0; t < targets.Count; t++)
        {
            var target = targets[t];
            for (var m = 0; m < target.Metrics.Count; m++)
            {
                var metric = target.Metrics[m];
                start.Write(row, fit.Replication);
                row.Text(target.Name);
                row.Text(metric.Name);
                row.Real(metric.Value);
                row.EndRow();
            }
        }
    }

    private static void WriteEstimates(RowWriter row, RowStart start, StoredFit fit)
    {
        var targets = fit.Record.Targets;
        for (var t = 0; t < targets.Count; t++)
        {
            var target = targets[t];
            if (target.Estimates is not { } estimates)
            {
                continue;
            }

            for (var i = 0; i < estimates.Values.Length; i++)
            {
                start.Write(row, fit.Replication);
                row.Text(target.Name);
                row.Text(estimates.Elements?[i]);
                row.Real(Given(target.Truth, i));
                row.Real(Given(estimates.Values, i));
                row.Real(Given(estimates.Se, i));
                row.Real(Given(estimates.Lower, i));
                row.Real(Given(estimates.Upper, i));
                row.Real(Given(estimates.PValue, i));
                row.Text(estimates.Label);
                row.EndRow();
            }
        }
    }

    private static double? Given(double[]? part, int element) =>
        part is null || double.IsNaN(part[element]) ? null : part[element];

    private static void WriteTuning(RowWriter row, RowStart start, StoredFit fit)
    {
        foreach (var fold in fit.Record.Tuning)
        {
            start.Write(row, fit.Replication);
            row.Text(fold.Parameter);
            row.Whole(fold.Step);
            row.Real(fold.Category is null ? fold.Candidate : null);
            row.Whole(fold.Repeat);
            row.Whole(fold.Fold);
            row.Real(fold.Score);
            row.Flag(fold.Chosen);
            row.Text(fold.Category);
            row.EndRow();
        }
    }
}
