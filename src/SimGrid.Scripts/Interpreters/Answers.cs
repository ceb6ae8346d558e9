using System.Diagnostics;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Interpreters;

/// <summary>
/// The messages that follow one request. A message has the <c>seconds</c>, <c>values</c> and <c>remarks</c> of some calls, and
/// perhaps new <c>versions</c>. Or it only stops or starts the <c>clock</c>, which stands still while a package loads.
/// </summary>
internal sealed class Answers(Line line, Patience patience)
{
    private readonly Stopwatch _sinceRequest = Stopwatch.StartNew();
    private readonly Stopwatch _call = new();

    /// <summary>The answers so far.</summary>
    public int Count { get; private set; }

    /// <summary>Those of the last message.</summary>
    public IReadOnlyList<Answer> Latest { get; private set; } = [];

    public ScriptValue? Versions { get; private set; }

    /// <summary>A call left a file, or changed the directory or a variable.</summary>
    public bool Changed { get; private set; }

    /// <summary>The host noticed such a change too late, and makes no more of the calls.</summary>
    public bool GaveUp { get; private set; }

    public double SecondsInCall => _call.Elapsed.TotalSeconds;

    /// <summary>Waits for the next message that has answers.</summary>
    public void Receive()
    {
        patience.Cancellation.ThrowIfCancellationRequested();
        _call.Reset();
        if (Count > 0 || patience.Seconds is null)
        {
            _call.Start();
        }

        var message = Next();
        while (message["clock"] is { } clock)
        {
            SetClock(isRunning: clock.Numbers[0] == 1);
            message = Next();
        }

        var seconds = message["seconds"]?.Numbers ?? throw ByteReader.Malformed();
        var values = message["values"]!.Items;
        var remarks = message["remarks"]!.Items;
        var latest = new Answer[seconds.Length];
        for (var i = 0; i < latest.Length; i++)
        {
            var failure = IsLate(seconds[i]) ? CallFailure.Timeout : null;
            latest[i] = new Answer(Math.Max(0, seconds[i]), values[i], remarks[i]) { Failure = failure };
        }

        Latest = latest;
        Count += latest.Length;
        Versions = message["versions"];
        Changed = message["changed"]?.Numbers[0] == 1;
        GaveUp = message["gave_up"]?.Numbers[0] == 1;
    }

    // R's clock also runs while a laptop sleeps, so ours must agree.
    private bool IsLate(double seconds) => seconds > patience.Seconds && _sinceRequest.Elapsed.TotalSeconds > patience.Seconds;

    private ScriptValue Next() => _call.IsRunning
        ? line.Receive(patience with { Seconds = patience.Seconds - SecondsInCall })
        : line.Receive(Patience.ForLoading(patience.Cancellation));

    private void SetClock(bool isRunning)
    {
        if (isRunning)
        {
            _call.Start();
        }
        else
        {
            _call.Stop();
        }
    }
}
