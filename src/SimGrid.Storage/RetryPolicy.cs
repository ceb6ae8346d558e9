using Polly;
using Polly.Retry;

namespace SimGrid.Storage;

/// <summary>
/// Repeats a call for as long as <paramref name="isTransient"/> accepts what it throws: first at once, then after pauses.
/// Polly takes over only after a failure, because loading it would add tens of milliseconds to every command.
/// </summary>
public sealed class RetryPolicy(Func<Exception, bool> isTransient, TimeSpan pause)
{
    /// <summary>Called before each pause.</summary>
    public Action<Exception>? OnRetry { get; init; }

    public int MostPauses { get; init; } = int.MaxValue;

    public void Execute(Action call, CancellationToken stop = default) => Execute(
        () =>
        {
            call();
            return true;
        },
        stop);

    public T Execute<T>(Func<T> call, CancellationToken stop = default)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (isTransient(error))
        {
            return Repeat(call, stop);
        }
    }

    public async Task<T> ExecuteAsync<T>(Func<Task<T>> call, CancellationToken stop)
    {
        try
        {
            return await call();
        }
        catch (Exception error) when (isTransient(error))
        {
            return await RepeatAsync(call, stop);
        }
    }

    private T Repeat<T>(Func<T> call, CancellationToken stop) => Pipeline().Execute(_ => call(), stop);

    private Task<T> RepeatAsync<T>(Func<Task<T>> call, CancellationToken stop) =>
        Pipeline().ExecuteAsync(_ => new ValueTask<T>(call()), stop).AsTask();

    private ResiliencePipeline Pipeline() => new ResiliencePipelineBuilder()
        .AddRetry(new RetryStrategyOptions
        {
            MaxRetryAttempts = MostPauses,
            Delay = pause,
            ShouldHandle = new PredicateBuilder().Handle(isTransient),
            OnRetry = retry =>
            {
                OnRetry?.Invoke(retry.Outcome.Exception!);
                return default;
            },
        })
        .Build();
}
