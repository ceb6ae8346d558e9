using System.Diagnostics;

namespace SimGrid.Studies.Fitting;

/// <summary>
/// Cuts fits into batches of whole replications, whose data sets an interpreter holds at once. A batch is sized by the time that
/// the last one took, so large data sets go one by one. Its size has no bearing on any result.
/// </summary>
internal static class Batches
{
    private const double TargetSeconds = 0.04;
    private const int MostGrowth = 16;
    private const int MostReplications = 1024;

    /// <param name="fits">In order of replication.</param>
    public static IEnumerable<List<FitOrder>> Of(IEnumerable<FitOrder> fits)
    {
        var batch = new List<FitOrder>();
        var size = 1;
        var replications = 0;
        foreach (var fit in fits)
        {
            var isNext = batch.Count == 0 || batch[^1].Replication != fit.Replication;
            if (isNext && replications == size)
            {
                var started = Stopwatch.GetTimestamp();
                yield return batch;
                var affordable = size * TargetSeconds / Stopwatch.GetElapsedTime(started).TotalSeconds;
                size = (int)Math.Clamp(affordable, 1, Math.Min(size * MostGrowth, MostReplications));
                batch = [];
                replications = 0;
            }

            batch.Add(fit);
            replications += isNext ? 1 : 0;
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }
}
