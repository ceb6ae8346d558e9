using System.Diagnostics;

namespace SimGrid.Scripts.Interpreters;

/// <summary>Tells when an interpreter has grown far past its early size, as one does whose libraries leak.</summary>
internal sealed class MemoryWatch(Func<long> bytesNow)
{
    private const long LeastExcess = 200L << 20;

    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(20);

    private long _lookedAt;
    private long _early;
    private bool _isEarly = true;

    /// <summary>A new script or package makes it larger for good reason, so its next size is its early one.</summary>
    public void Restart() => _isEarly = true;

    /// <param name="free">Has it let go of all that it can.</param>
    public bool IsTooLarge(Action free)
    {
        if (!_isEarly && Stopwatch.GetElapsedTime(_lookedAt) < LookEvery)
        {
            return false;
        }

        _lookedAt = Stopwatch.GetTimestamp();
        if (_isEarly)
        {
            _early = Math.Max(_early, bytesNow());
            _isEarly = false;
            return false;
        }

        if (!IsFarPast())
        {
            return false;
        }

        free();
        return IsFarPast();
    }

    private bool IsFarPast() => bytesNow() > _early + Math.Max(_early, LeastExcess);
}
