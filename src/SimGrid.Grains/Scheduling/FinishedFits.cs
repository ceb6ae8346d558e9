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
    private readonly List<LedgerEntry> _entries = [];
    private readonly int[] _fits = new int[block.Methods.Length];
    private readonly double[] _seconds = new double[block.Methods.Length];
    private readonly GatheredNotes[] _notes = Array.ConvertAll(
        block.Methods, method => new GatheredNotes(layout.Cell(block.Scenario, method), layout.HasScriptedData()));

    private int _failed;

    public IReadOnlyList<LedgerEntry> Entries => _entries;

    /// <summary>What the fits have shown of their cells. It must be committed with them.</summary>
    public IReadOnlyList<NotedCell> Notes => [.. _notes.SelectMany(notes => notes.All)];

    /// <summary>From the start of the block to the end of its last fit.</summary>
    public double Seconds { get; private set; }

    public long Bytes { get; private set; }

    public BlockOutcome Outcome => new(_fits, _seconds, _failed);

    public void Add(BlockFit fit, FitRecord record)
    {
        var cell = layout.Cell(block.Scenario, block.Methods[fit.Place]);
        var entry = LedgerEntry.Of(cell, fit.Replication, record);
        _entries.Add(entry);
        _notes[fit.Place].Add(record);
        Bytes += entry.Bytes;

        // The clock counts the drawing of the data, and the record counts folds and attempts that ran elsewhere.
        var now = _clock.Elapsed.TotalSeconds;
        _seconds[fit.Place] += Math.Max(now - Seconds, record.Seconds);
        Seconds = now;

        _fits[fit.Place]++;
        if (record.Status != FitStatus.Ok)
        {
            _failed++;
        }
    }
}
