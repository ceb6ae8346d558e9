namespace SimGrid.Scripts.Interpreters;

/// <summary>
/// Whether a function draws random numbers. R's seed has 624 words, so one that has not been drawing is sent none. If it draws
/// after all, the host notices and answers nothing, and the calls are made again with their seeds. Thread-safe.
/// </summary>
internal sealed class DrawHabit
{
    private const int CallsToTrust = 16;

    private long _callsWithoutDraws;
    private volatile bool _draws;

    public bool Draws => _draws;

    public bool NeedsSeeds => _draws || Interlocked.Read(ref _callsWithoutDraws) < CallsToTrust;

    public void Note(int calls, bool drew)
    {
        if (drew)
        {
            _draws = true;
        }
        else
        {
            Interlocked.Add(ref _callsWithoutDraws, calls);
        }
    }
}
