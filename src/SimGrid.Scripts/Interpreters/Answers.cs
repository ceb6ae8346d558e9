using System.Diagnostics;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Interpreters;

/// <summary>
/// The messages that follow one request. A message has the <c>seconds</c>, <c>values</c> and <c>remarks</c> of some calls, and
/// perhaps new <c>versions</c>. Or it only stops or starts the <c>clock</c>, which stands still while a package loads.
/// </summary>
internal sealed class Answers(Connection connection, Language language, TimeLimit limit)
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

    /// <summary>Whether the calls have used R's generator; null if the host does not say.</summary>
    public bool? Drew { get; private set; }

    public double SecondsInCall => _call.Elapsed.TotalSeconds;

    /// <summary>Waits for the next message that has answers.</summary>
    public void Receive()
    {
        limit.Cancellation.ThrowIfCancellationRequested();
        _call.Reset();
        if (Count > 0 || limit.Seconds is null)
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
        var (values, unreadable) = ValuesOf(message["values"]!, seconds.Length);
        var remarks = message["remarks"]!.Items;
        var latest = new Answer[seconds.Length];
        for (var i = 0; i < latest.Length; i++)
        {
            var failure = IsLate(seconds[i]) ? CallFailure.Timeout : unreadable;
            latest[i] = new Answer(Math.Max(0, seconds[i]), values[i], remarks[i])
            {
                Failure = failure,
                LostValue = unreadable is not null || remarks[i]["too_large"]?["part"]?.Texts() is ["result"],
            };
        }

        Latest = latest;
        Count += latest.Length;
        Versions = message["versions"];
        Changed = message["changed"]?.Numbers[0] == 1;
        Drew = message["draws"] is { } draws ? draws.Numbers[0] == 1 : null;
        GaveUp = message["gave_up"]?.Numbers[0] == 1;
    }

    // They come as bytes, so that one which cannot be read leaves the rest of its message whole. If it is among others, the
    // exception has them all asked for again, one by one.
    private (IReadOnlyList<ScriptValue> Values, CallFailure? Unreadable) ValuesOf(ScriptValue encoded, int count)
    {
        try
        {
            var values = language.Read(encoded.Bytes).Items;
            return values.Count == count ? (values, null) : throw ByteReader.Malformed();
        }
        catch (InvalidDataException error) when (count == 1)
        {
            return ([ScriptValue.Null], new CallFailure(error.Message));
        }
    }

    // R's clock also runs while a laptop sleeps, so ours must agree.
    private bool IsLate(double seconds) => seconds > limit.Seconds && _sinceRequest.Elapsed.TotalSeconds > limit.Seconds;

    private ScriptValue Next() => _call.IsRunning
        ? connection.Receive(limit with { Seconds = limit.Seconds - SecondsInCall })
        : connection.Receive(TimeLimit.ForLoading(limit.Cancellation));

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
