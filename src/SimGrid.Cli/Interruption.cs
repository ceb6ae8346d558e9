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

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private void Request(PosixSignalContext signal)
    {
        // Wrappers such as timeout and 'dotnet run' deliver one interruption twice, so a quick repeat is not a second one.
        Interlocked.CompareExchange(ref _requestedAt, Environment.TickCount64, 0);
        var isFirst = Environment.TickCount64 - _requestedAt < QuickRepeatMilliseconds;
        signal.Cancel = isFirst || signal.Signal == PosixSignal.SIGTERM;
        _source.Cancel();
    }
}
