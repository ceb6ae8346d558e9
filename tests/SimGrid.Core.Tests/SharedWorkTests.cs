namespace SimGrid.Core.Tests;

public class SharedWorkTests
{
    [Fact]
    public void Shared_work_is_done_once_however_many_threads_ask()
    {
        var key = Guid.NewGuid();
        var calls = 0;
        var results = Enumerable.Range(0, 8).AsParallel()
            .Select(_ => SharedWork.Get(key, () => $"{Interlocked.Increment(ref calls)}")).ToList();
        Assert.Equal(Enumerable.Repeat("1", 8), results);
    }
}
