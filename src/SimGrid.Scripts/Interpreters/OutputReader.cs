namespace SimGrid.Scripts.Interpreters;

/// <summary>Reads one of an interpreter's outputs until it ends.</summary>
internal sealed class OutputReader
{
    private readonly Thread _thread;

    public OutputReader(StreamReader printed, ScriptSet scripts)
    {
        _thread = new Thread(() => Listen(printed, scripts)) { IsBackground = true, Name = "script output" };
        _thread.Start();
    }

    public OutputTail Tail { get; } = new();

    /// <summary>Waits only a moment, since a child of the interpreter may keep the output open.</summary>
    public void AwaitEnd() => _thread.Join(1000);

    private void Listen(StreamReader printed, ScriptSet scripts)
    {
        using (printed)
        {
            var buffer = new char[1 << 12];
            for (var read = printed.Read(buffer); read > 0; read = printed.Read(buffer))
            {
                scripts.Echo?.Write(new string(buffer, 0, read).Replace($"{OutputTail.NewCall}", "", StringComparison.Ordinal));
                Tail.Add(buffer.AsSpan(0, read));
            }
        }
    }
}
