using System.Diagnostics;

namespace SimGrid.Studies.Fitting;

/// <summary>
/// Cuts fits into batches of whole replications, whose data sets an interpreter holds at once. A batch is sized by the time that
/// the last one took, so large data sets go one by one. Its size has no bearing on any result. Thread-safe.
/// </summary>
internal sealed class Batches
{
    private const double TargetSeconds = 0.08;
    private const int MostGrowth = 16;
    private const int MostReplications = 1024;

    private volatile Learnt _last = new(Scenario: -1, Methods: [], Size: 1);

    /// <param name="fits">In order of replication.</param>
    public IEnumerable<List<FitOrder>> Of(int scenario, IEnumerable<FitOrder> fits)
    {
        var batch = new List<FitOrder>();
        var replications = 0;
        int? size = null;
        foreach (var fit in fits)
        {
            if (batch.Count == 0 || batch[^1].Replication != fit.Replication)
            {
                if (replications == 1)
                {
                    size ??= FirstSize(scenario, batch);
                }

                if (replications == size)
                {
                    var started = Stopwatch.GetTimestamp();
                    yield return batch;
                    size = NextSize(replications, Stopwatch.GetElapsedTime(started));
                    _last = new Learnt(scenario, [.. batch.Select(each => each.Method).Distinct()], size.Value);
                    batch = [];
                    replications = 0;
                }

                replications++;
            }

            batch.Add(fit);
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }

    private static int NextSize(int size, TimeSpan taken) =>
        (int)Math.Clamp(size * TargetSeconds / taken.TotalSeconds, 1, Math.Min(size * MostGrowth, MostReplications));

    // A block goes on where the last left off, if that had the same work.
    private int FirstSize(int scenario, List<FitOrder> firstReplication)
    {
        var last = _last;
        var isLikeLast = last.Scenario == scenario && firstReplication.TrueForAll(fit => last.Methods.Contains(fit.Method));
        return isLikeLast ? last.Size : 1;
    }

    private sealed record Learnt(int Scenario, int[] Methods, int Size);
}
