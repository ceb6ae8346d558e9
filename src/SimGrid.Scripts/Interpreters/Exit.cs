namespace SimGrid.Scripts.Interpreters;

/// <summary>How an interpreter ended.</summary>
/// <param name="Code">Null if it only stopped answering.</param>
internal readonly record struct Exit(int? Code, bool OnWindows)
{
    private const int BySignal = 128;
    private const int Terminated = BySignal + 15;
    private const int Interrupted = BySignal + 2;

    // STATUS_CONTROL_C_EXIT, and DBG_TERMINATE_PROCESS, which ends processes when the user logs off.
    private const int InterruptedOnWindows = unchecked((int)0xC000013A);
    private const int TerminatedOnWindows = 0x40010004;

    /// <summary>Whether it was asked to end, in a way that may be about to reach SimGrid too.</summary>
    public bool IsByRequest =>
        OnWindows ? Code is InterruptedOnWindows or TerminatedOnWindows : Code is Terminated or Interrupted;

    public override string ToString() => Code switch
    {
        null => "stopped answering",
        < 0 when OnWindows => $"crashed with status 0x{Code:X8}",
        > BySignal when !OnWindows => $"was killed by signal {Code - BySignal}",
        _ => $"quit with exit code {Code}",
    };
}
