using System.Diagnostics;
using SimGrid.Results;
using SimGrid.Studies;

namespace SimGrid.Grains;

/// <summary>Computes a block on a pool thread.</summary>
internal static class BlockRunner
{
    // A block that was sized too large stops early, so that its fits are committed and other threads get the rest.
    private const double MostSeconds = 5 * BlockCutter.TargetSeconds;
    private const long MostBytes = 8 << 20;

    public static (LedgerChange Change, BlockOutcome Outcome) Run(OpenStudy study, FitRunner runner, Block block)
    {
        var entries = new List<LedgerEntry>();
        var (fits, seconds, failed, bytes) = (new int[block.Methods.Length], new double[block.Methods.Length], 0, 0L);
        var clock = Stopwatch.StartNew();
        var before = 0.0;
        try
        {
            foreach (var (replication, place) in Lacking(study, block)
                .TakeWhile(_ => entries.Count == 0 || (before < MostSeconds && bytes < MostBytes)))
            {
                var record = runner.Run(block.Methods[place], replication, study.Interruption);
                entries.Add(LedgerEntry.Of(study.Plan.Layout.Cell(block.Scenario, block.Methods[place]), replication, record));
                var now = clock.Elapsed.TotalSeconds;
                fits[place]++;
                seconds[place] += Math.Max(now - before, record.Seconds);
                failed += record.Status == FitStatus.Ok ? 0 : 1;
                (bytes, before) = (bytes + entries[^1].Result.Length, now);
            }
        }
        catch (OperationCanceledException)
        {
            // The fits that did finish are still committed.
        }

        return (new LedgerChange { Fits = entries, SpentCheckpoints = runner.SpentCheckpoints },
            new BlockOutcome(fits, seconds, failed));
    }

    // The ledger is asked again because this may be the second activation to be given the block.
    private static IEnumerable<(int Replication, int Place)> Lacking(OpenStudy study, Block block)
    {
        var missing = Array.ConvertAll(block.Methods, method =>
            new Queue<ReplicationRange>(study.Missing(block.Scenario, method, new ReplicationRange(block.First, block.Last))));
        for (var replication = block.First; replication <= block.Last; replication++)
        {
            for (var place = 0; place < missing.Length; place++)
            {
                if (missing[place].TryPeek(out var range) && range.First <= replication)
                {
                    yield return (replication, place);
                    if (replication == range.Last)
                    {
                        missing[place].Dequeue();
                    }
                }
            }
        }
    }
}
