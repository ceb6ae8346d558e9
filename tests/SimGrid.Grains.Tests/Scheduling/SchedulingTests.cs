using SimGrid.Grains.Scheduling;

namespace SimGrid.Grains.Tests.Scheduling;

public class SchedulingTests
{
    [Fact]
    public async Task Seats_fill_silos_evenly_up_to_a_bound_and_use_one_that_joins_late()
    {
        var seats = new Seats(blockSeconds: 0.25);
        var stop = TestContext.Current.CancellationToken;
        seats.Offer([new("small", 1, 0), new("large", 3, 0)]);
        var taken = Enumerable.Range(0, 10).Select(_ => seats.Take(60, stop)).ToList();
        var first = await Task.WhenAll(taken[..8]);
        Assert.Equal((1, 2), (first[..4].Count(seat => seat.Silo == "small"), first.Count(seat => seat.Silo == "small")));
        Assert.False(taken[8].IsCompleted);
        Assert.Null(seats.TakeIdle(first[0]));

        seats.Leave(first[0], closed: true);
        seats.Offer([new("large", 3, 3), new("late", 3, 0)]);
        Assert.All(await Task.WhenAll(taken[8..]), seat => Assert.Equal("late", seat.Silo));
        Assert.Equal("late", seats.TakeIdle(first[1])?.Silo);
        Assert.Null(seats.TakeIdle(first[1]));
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
