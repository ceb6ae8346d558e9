using SimGrid.Grains.Scheduling;

namespace SimGrid.Grains.Tests.Scheduling;

public class SchedulingTests
{
    [Fact]
    public async Task Slots_fill_silos_evenly_up_to_a_bound_and_use_one_that_joins_late()
    {
        var slots = new FreeSlots(blockSeconds: 0.25);
        var stop = TestContext.Current.CancellationToken;
        slots.SetCapacities([new("small", 1, 0), new("large", 3, 0)]);
        var taken = Enumerable.Range(0, 10).Select(_ => slots.Take(60, stop)).ToList();
        var first = await Task.WhenAll(taken[..8]);
        Assert.Equal((1, 2), (first[..4].Count(slot => slot.Silo == "small"), first.Count(slot => slot.Silo == "small")));
        Assert.False(taken[8].IsCompleted);
        Assert.Null(slots.TakeIdle(first[0]));

        slots.Release(first[0], closed: true);
        slots.SetCapacities([new("large", 3, 3), new("late", 3, 0)]);
        Assert.All(await Task.WhenAll(taken[8..]), slot => Assert.Equal("late", slot.Silo));
        Assert.Equal("late", slots.TakeIdle(first[1])?.Silo);
        Assert.Null(slots.TakeIdle(first[1]));
    }

    [Fact]
    public void A_free_thread_serves_the_study_with_the_fewest_threads_however_long_the_others_queue()
    {
        using var pool = new ComputePool(2);
        using SemaphoreSlim started = new(0), release = new(0);
        var greedy = new ComputePool.Share();
        var modest = new ComputePool.Share();
        var order = new List<string>();
        var stop = TestContext.Current.CancellationToken;
        for (var i = 0; i < 2; i++)
        {
            pool.Add(greedy, Work("greedy"));
            started.Wait(stop);
        }

        var withdrawn = Work("greedy");
        pool.Add(greedy, withdrawn);
        pool.Add(modest, Work("modest"));
        release.Release();
        started.Wait(stop);
        Assert.Equal(["greedy", "greedy", "modest"], order);
        Assert.True(pool.Remove(greedy, withdrawn));
        release.Release(2);
        SpinWait.SpinUntil(() => pool.Busy == 0);

        Action Work(string name) => () =>
        {
            order.Add(name);
            started.Release();
            release.Wait(stop);
        };
    }
}
