using System.Diagnostics;

namespace SimGrid.Storage.Tables;

/// <summary>
/// Publishes tables while a study runs: finished parts soon, unfinished ones seldom, in a small share of the time.
/// </summary>
public sealed class BackgroundPublisher : IDisposable
{
    private const int RestPerWork = 20;

    private static readonly TimeSpan FirstAfter = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan FinishedEvery = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan UnfinishedEvery = TimeSpan.FromSeconds(60);

    private readonly CancellationTokenSource _stop = new();
    private readonly Thread _thread;

    public BackgroundPublisher(TablePublisher publisher)
    {
        _thread = new Thread(() => Loop(publisher)) { IsBackground = true, Name = "tables" };
        _thread.Start();
    }

    public void Dispose()
    {
        _stop.Cancel();
        _thread.Join();
        _stop.Dispose();
    }

    private void Loop(TablePublisher publisher)
    {
        // The first comes early. It is small, and has the code compiled by the time that the run waits for the last.
        var sinceUnfinished = new Stopwatch();
        var rest = FirstAfter;
        while (!_stop.Token.WaitHandle.WaitOne(rest))
        {
            var started = Stopwatch.GetTimestamp();
            var unfinishedToo = !sinceUnfinished.IsRunning || sinceUnfinished.Elapsed > UnfinishedEvery;
            TryPublish(publisher, unfinishedToo);
            if (unfinishedToo)
            {
                sinceUnfinished.Restart();
            }

            rest = FinishedEvery + (RestPerWork * Stopwatch.GetElapsedTime(started));
        }
    }

    private void TryPublish(TablePublisher publisher, bool unfinishedToo)
    {
        try
        {
            publisher.Publish(unfinishedToo, _stop.Token);
        }
        catch (Exception)
        {
            // The next publication mends what is left. The run ends with one more, which reports a fault that lasts.
        }
    }
}
