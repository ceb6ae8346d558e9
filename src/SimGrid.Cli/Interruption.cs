using System.Runtime.InteropServices;

namespace SimGrid.Cli;

/// <summary>Turns Ctrl-C and SIGTERM into a request to stop cleanly. A second Ctrl-C stops at once, which is safe too.</summary>
internal sealed class Interruption : IDisposable
{
    private const int QuickRepeatMilliseconds = 500;

    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;
    private long _requestedAt;

    public Interruption() => _registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, Request),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, Request),
    ];

    public CancellationToken Token => _source.Token;

    /// <summary>
    /// Takes the end of standard input as a request too. A session can close a pipe on any system, and it closes by itself if the
    /// session dies.
    /// </summary>
    public void WatchInput() => new Thread(AwaitEndOfInput) { IsBackground = true, Name = "input" }.Start();

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private void AwaitEndOfInput()
    {
        try
        {
            using var input = Console.OpenStandardInput();
            input.CopyTo(Stream.Null);
        }
        catch (IOException)
        {
            // A broken pipe has ended too.
        }

        _source.Cancel();
    }

    private void Request(PosixSignalContext signal)
    {
        // Wrappers such as timeout and 'dotnet run' deliver one interruption twice, so a quick repeat is not a second one.
        Interlocked.CompareExchange(ref _requestedAt, Environment.TickCount64, 0);
        var isFirst = Environment.TickCount64 - _requestedAt < QuickRepeatMilliseconds;
        signal.Cancel = isFirst || signal.Signal == PosixSignal.SIGTERM;
        _source.Cancel();
    }
}
