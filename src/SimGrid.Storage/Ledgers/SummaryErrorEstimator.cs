using System.Globalization;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Summarising;

namespace SimGrid.Storage.Ledgers;

/// <summary>Runs the summary's script on a look's fits, and stores the <see cref="SummaryErrors"/>. Thread-safe.</summary>
public sealed class SummaryErrorEstimator(Plan plan, ILedger ledger) : IDisposable
{
    private readonly CancellationTokenSource _interruption = new();
    private readonly Lock _turn = new();
    private Summariser? _summariser;

    private string Metric => plan.Layout.Until!.Metric;

    private Summariser Summariser => _summariser ??= new Summariser(plan.ForSummaries.Code!, plan.ForSummaries);

    /// <summary>Ends the estimate in hand. No other is given.</summary>
    public void Interrupt() => _interruption.Cancel();

    public void Dispose()
    {
        Interrupt();
        lock (_turn)
        {
            _summariser?.Dispose();
        }
    }

    /// <summary>The text of the error that it has stored under this name; null if it was interrupted.</summary>
    internal string? Estimate(int scenario, Cell cell, int replications, string name)
    {
        try
        {
            lock (_turn)
            {
                _interruption.Token.ThrowIfCancellationRequested();
                var errors = MethodsOf(cell, replications).Select(rows => ErrorOf(scenario, rows)).OfType<double>().ToList();
                var text = errors.Count == 0 ? SummaryErrors.NotGiven : errors.Max().ToString("R", CultureInfo.InvariantCulture);
                var note = new NotedCell(cell, new CellNote(NoteKind.SummaryError, name, text));
                ledger.Commit([new LedgerChange { Notes = [note] }]);
                return text;
            }
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    // The successes of each method that the cell's calls give.
    private IEnumerable<List<ResultRow>> MethodsOf(Cell cell, int replications)
    {
        var fits = ledger.Fits(cell, new ReplicationRange(1, replications));
        var calls = fits.Select(fit => new ResultRow(fit.Replication, fit.Record)).Where(IsOk).ToList();
        if (Summariser.TakesSaved)
        {
            calls = ResultRow.WithSaved(calls, ledger.SavedObjects(cell, new ReplicationRange(1, replications)));
        }

        var methods = calls.SelectMany(call => SharedCall.MethodsOf(call.Record)).Distinct().ToList();
        return methods.Count == 0 ? [calls] : methods.Select(Shares);

        List<ResultRow> Shares(string method) =>
            [.. calls.Select(call => call with { Record = SharedCall.Share(call.Record, method, methods.Count) }).Where(IsOk)];

        static bool IsOk(ResultRow row) => row.Record.Status == FitStatus.Ok;
    }

    // Null if the method does not give the measure. Where the script fails or gives NA, more replications may help.
    private double? ErrorOf(int scenario, List<ResultRow> rows)
    {
        var ofScenario = plan.ForSummaries.Scenario(plan.Layout, scenario);
        var summary = Summariser.Of(ofScenario, rows, [Metric], _interruption.Token);
        if (summary.Find(Metric) is not { } number)
        {
            return summary.IsFaulty ? double.PositiveInfinity : null;
        }

        var mcse = Bootstrap.Mcse(number.Resampled, rows.Count);
        return double.IsFinite(number.Value) && double.IsFinite(mcse) ? mcse : double.PositiveInfinity;
    }
}
