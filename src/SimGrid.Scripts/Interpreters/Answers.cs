using System.Diagnostics;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Interpreters;

/// <summary>The messages that follow one request to a host.</summary>
/// <remarks>
/// A request for calls names a <c>script</c> and its function, and has <c>seeds</c>, one for each call. The host makes the calls
/// in order, and sends messages until it has answered them all. Any other request has one answer.
/// <para>
/// A message has the <c>seconds</c>, <c>values</c> and <c>remarks</c> of a group of calls, and <c>versions</c> if a package has
/// been loaded. The values are encoded apart, so that one which cannot be read leaves the rest of its message whole.
/// </para>
/// <para>
/// If the request says <c>one_by_one</c>, each answer is sent before the next call begins, so a crash or a timeout is that of the
/// first call without an answer. If it says <c>timed</c>, further messages start the <c>clock</c>, and stop it while a package
/// loads.
/// </para>
/// </remarks>
internal sealed class Answers(Connection connection, Language language, TimeLimit limit)
{
    private readonly Stopwatch _sinceRequest = Stopwatch.StartNew();
    private readonly Stopwatch _call = new();

    /// <summary>The answers so far.</summary>
    public int Count { get; private set; }

    /// <summary>Those of the last message.</summary>
    public IReadOnlyList<Answer> Latest { get; private set; } = [];

    public ScriptValue? Versions { get; private set; }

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
            latest[i] = new Answer(Math.Max(0, seconds[i]), values[i], remarks[i])
            {
                Failure = IsLate(seconds[i]) ? CallFailure.Timeout : unreadable,
                LostValue = unreadable is not null || remarks[i]["too_large"]?["part"]?.Texts() is ["result"],
            };
        }

        Latest = latest;
        Count += latest.Length;
        Versions = message["versions"];
    }

    // Among others, a value that cannot be read counts as a crash, since it cannot be told whose it is.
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
