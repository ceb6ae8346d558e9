namespace SimGrid.Storage.Tests;

public class RetryPolicyTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_call_is_repeated_until_it_succeeds_fails_otherwise_or_is_stopped(bool isAsync)
    {
        var pauses = 0;
        var policy = new RetryPolicy(error => error is TimeoutException, TimeSpan.Zero)
        {
            OnRetry = _ => pauses++,
            MostPauses = 3,
        };
        Assert.Equal(5, await Call(timeouts: 4, then: null, stopped: false));
        Assert.Equal(3, pauses);
        await Assert.ThrowsAsync<TimeoutException>(() => Call(timeouts: 5, then: null, stopped: false));
        await Assert.ThrowsAsync<IOException>(() => Call(timeouts: 2, then: new IOException(), stopped: false));

        // A coordinator that has been stopped still asks once, to learn the fault that stopped it.
        Assert.Equal(1, await Call(timeouts: 0, then: null, stopped: true));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Call(timeouts: 1, then: null, stopped: true));

        async Task<int> Call(int timeouts, Exception? then, bool stopped)
        {
            var calls = 0;
            var stop = new CancellationToken(stopped);
            return isAsync ? await policy.ExecuteAsync(() => Task.FromResult(Once()), stop) : policy.Execute(Once, stop);

            int Once() => ++calls <= timeouts ? throw new TimeoutException() : then is null ? calls : throw then;
        }
    }
}
