using System.Diagnostics;

namespace SimGrid.Scripts.Interpreters;

/// <summary>An interpreter that ends with this process however that ends, and takes all that it has started with it.</summary>
internal sealed class InterpreterProcess : IDisposable
{
    // The watcher waits on a pipe that only SimGrid holds open. The interpreter takes the shell's place and id.
    private const string Watched = """
        exec 3<&0 </dev/null
        { read -r _ <&3; kill -s KILL $$; rm -rf "$0"; kill -s KILL -- -$$; } >/dev/null 2>&1 &
        exec "$@" 2>&1 3<&-
        """;

    private readonly Process _process;
    private readonly Thread _listener;

    /// <param name="command">The interpreter and its arguments.</param>
    /// <param name="greeting">The port to call back and the word to say, which stay off the command line.</param>
    public InterpreterProcess(string[] command, string folder, string greeting, Scratch scratch, ScriptSet scripts)
    {
        command = [.. Wrapper(scratch), .. command];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        ScriptEnvironment.Set(start.Environment, scratch, scripts);
        start.Environment["SIMGRID_GREETING"] = greeting;
        _process = Process.Start(start)!;
        _listener = new Thread(() => Listen(scripts)) { IsBackground = true, Name = "script output" };
        _listener.Start();
    }

    public bool HasExited => _process.HasExited;

    public LastWords LastWords { get; } = new();

    /// <summary>Its memory in use; 0 if it has ended.</summary>
    public long Bytes
    {
        get
        {
            try
            {
                _process.Refresh();
                return _process.WorkingSet64;
            }
            catch (InvalidOperationException)
            {
                return 0;
            }
        }
    }

    /// <summary>Waits a moment for a process that has stopped answering. Returns its exit code, if it has ended.</summary>
    public int? End()
    {
        int? code = _process.WaitForExit(2000) ? _process.ExitCode : null;
        _process.StandardInput.BaseStream.Dispose();
        _listener.Join(1000);
        return code;
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: OperatingSystem.IsWindows());
        _process.StandardInput.BaseStream.Dispose();
        _process.WaitForExit();
        _listener.Join(1000);
        _process.Dispose();
    }

    private static string[] Wrapper(Scratch scratch) =>
        OperatingSystem.IsWindows() ? [] : [.. OwnGroup(), "/bin/sh", "-c", Watched, scratch.Root];

    // A process group of its own, so that Ctrl-C is SimGrid's to handle and one signal reaches all its children.
    private static string[] OwnGroup()
    {
        if (Language.OnPath("setsid") is { } setsid)
        {
            return [setsid];
        }

        return Language.OnPath("perl") is { } perl ? [perl, "-e", "setpgrp; exec @ARGV"] : [];
    }

    private void Listen(ScriptSet scripts)
    {
        using var printed = _process.StandardOutput;
        var buffer = new char[1 << 12];
        for (var read = printed.Read(buffer); read > 0; read = printed.Read(buffer))
        {
            scripts.Echo?.Write(new string(buffer, 0, read).Replace($"{LastWords.NewCall}", "", StringComparison.Ordinal));
            LastWords.Add(buffer.AsSpan(0, read));
        }
    }
}
