using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using SimGrid.Core;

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
    private readonly WindowsJob? _job;
    private readonly List<OutputReader> _readers = [];

    /// <param name="command">The interpreter and its arguments.</param>
    /// <param name="greeting">The port to call back and the word to say, which stay off the command line.</param>
    /// <exception cref="FitException">The system refuses to start it.</exception>
    public InterpreterProcess(string[] command, string folder, string greeting, Scratch scratch, ScriptSet scripts)
    {
        command = [.. Wrapper(scratch), .. command];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            StandardOutputEncoding = Encoding.UTF8,
        };
        if (OperatingSystem.IsWindows())
        {
            // It gets an unseen console of its own, so that Ctrl-C is SimGrid's to handle. No shell joins its two outputs.
            start.CreateNoWindow = true;
            start.RedirectStandardError = true;
            start.StandardErrorEncoding = Encoding.UTF8;
        }

        ScriptEnvironment.Set(start.Environment, scratch, scripts);
        start.Environment["SIMGRID_GREETING"] = greeting;
        _process = Start(start);
        _job = OperatingSystem.IsWindows() ? new WindowsJob(_process) : null;
        _readers.Add(new OutputReader(_process.StandardOutput, scripts));
        if (OperatingSystem.IsWindows())
        {
            // A script that asks for input must meet its end, and not wait for ever.
            _process.StandardInput.BaseStream.Dispose();
            _readers.Add(new OutputReader(_process.StandardError, scripts));
        }
    }

    public bool HasExited => _process.HasExited;

    /// <summary>The end of what the call in hand has printed.</summary>
    public string Output =>
        string.Join('\n', _readers.Select(reader => reader.Tail.ToString()).Where(text => text.Length > 0));

    /// <summary>Its memory in use; 0 if it has ended.</summary>
    public long Bytes
    {
        get
        {
            if (_job is not null)
            {
                return _job.LargestBytes();
            }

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

    public void ForgetOutput() => _readers.ForEach(reader => reader.Tail.Forget());

    /// <summary>Waits a moment for a process that has stopped answering. Returns its exit code, if it has ended.</summary>
    public int? End()
    {
        int? code = _process.WaitForExit(2000) ? _process.ExitCode : null;
        EndChildren();
        _readers.ForEach(reader => reader.AwaitEnd());
        return code;
    }

    public void Dispose()
    {
        Kill();
        EndChildren();
        _process.WaitForExit();
        _readers.ForEach(reader => reader.AwaitEnd());
        _process.Dispose();
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new FitException($"cannot start {start.FileName}: {Marshal.GetPInvokeErrorMessage(error.NativeErrorCode)}");
        }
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

    private void Kill()
    {
        try
        {
            // The tree has any child that a launcher started before it was put in its job.
            _process.Kill(entireProcessTree: OperatingSystem.IsWindows());
        }
        catch (Exception) when (OperatingSystem.IsWindows())
        {
            // Finding the tree asks about every process of the machine, and one that is ending can answer with any error. The
            // job ends the rest.
        }
    }

    private void EndChildren()
    {
        if (_job is null)
        {
            _process.StandardInput.BaseStream.Dispose();
        }
        else
        {
            _job.Dispose();
        }
    }
}
