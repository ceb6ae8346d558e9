using System.Diagnostics;
using SimGrid.Grains.Contracts;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Scheduling;

/// <summary>The fits of a block as they finish: their entries for the ledger, and what they cost.</summary>
internal sealed class FinishedFits(StudyLayout layout, Block block)
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Share[] _shares =
        Array.ConvertAll(block.Methods, method => new Share(layout.Cell(block.Scenario, method), layout.HasScriptedData()));

    private List<LedgerEntry> _entries = [];
    private double _committedAt;
    private int _failed;

    /// <summary>From the start of the block to the end of its last fit.</summary>
    public double Seconds { get; private set; }

    public double UncommittedSeconds => Seconds - _committedAt;

    public long UncommittedBytes { get; private set; }

    // The clock counts the drawing of the data, and the records count folds and attempts that ran elsewhere.
    public BlockOutcome Outcome => new(
        Array.ConvertAll(_shares, share => share.Fits),
        Array.ConvertAll(_shares, share => Math.Max(share.ByClock, share.ByRecords)),
        _failed);

    public void Add(FinishedFit fit)
    {
        var (order, record) = fit;
        var share = _shares[Array.IndexOf(block.Methods, order.Method)];
        var entry = LedgerEntry.Of(share.Cell, order.Replication, record);
        _entries.Add(entry);
        UncommittedBytes += entry.Bytes;
        share.Notes.Add(record);

        var now = _clock.Elapsed.TotalSeconds;
        share.ByClock += now - Seconds;
        share.ByRecords += record.Seconds;
        share.Fits++;
        Seconds = now;
        if (record.Status != FitStatus.Ok)
        {
            _failed++;
        }
    }

    /// <summary>All that the fits and their runner have for the ledger since the last time; null if they have nothing.</summary>
    public LedgerChange? TakeChange(FitRunner runner)
    {
        if (_entries.Count == 0 && runner.Findings.Count == 0)
        {
            return null;
        }

        var findings = runner.Findings.Select(each => new NotedCell(layout.Cell(block.Scenario, each.Method), each.Note));
        var change = new LedgerChange
        {
            Fits = _entries,
            Notes = [.. _shares.SelectMany(share => share.Notes.All), .. findings],
            SpentCheckpoints = [.. runner.SpentCheckpoints],
        };
        runner.Findings.Clear();
        runner.SpentCheckpoints.Clear();
        _entries = [];
        _committedAt = Seconds;
        UncommittedBytes = 0;
        return change;
    }

    /// <summary>One method's part of the block.</summary>
    private sealed class Share(Cell cell, bool namesTargets)
    {
        public Cell Cell => cell;

        public GatheredNotes Notes { get; } = new(cell, namesTargets);

        public int Fits { get; set; }

        public double ByClock { get; set; }

        public double ByRecords { get; set; }
    }
}
