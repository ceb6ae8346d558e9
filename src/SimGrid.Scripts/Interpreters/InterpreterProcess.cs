using System.Diagnostics;
using System.Text;

namespace SimGrid.Scripts.Interpreters;

/// <summary>
/// An interpreter in a scratch folder with copies of its script's files. It ends with this process however that ends, and
/// takes all that it has started with it.
/// </summary>
internal sealed class InterpreterProcess : IDisposable
{
    private const int OutputKept = 2000;

    // The watcher waits on a pipe that only SimGrid holds open. The interpreter takes the shell's place and id.
    private const string Watched = """
        exec 3<&0 </dev/null
        { read -r _ <&3; kill -s KILL $$; rm -rf "$0"; kill -s KILL -- -$$; } >/dev/null 2>&1 &
        exec "$@" 2>&1 3<&-
        """;

    private static readonly string[] ThreadVariables =
    [
        "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS",
        "NUMEXPR_NUM_THREADS", "RCPP_PARALLEL_NUM_THREADS",
    ];

    private readonly string _folder = Directory.CreateTempSubdirectory("simgrid-script-").FullName;
    private readonly StringBuilder _output = new();
    private readonly Process _process;
    private readonly Thread _listener;

    /// <param name="greeting">The port to call back and the word to say, which stay off the command line.</param>
    public InterpreterProcess(Script script, string program, string greeting)
    {
        var host = Path.Combine(_folder, "simgrid-" + script.Language.Host);
        using (var file = File.Create(host))
        {
            typeof(Script).Assembly.GetManifestResourceStream(script.Language.Host)!.CopyTo(file);
        }

        string[] command = [.. Wrapper(), program, .. script.Language.Options, host];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = script.Unpack(Path.Combine(_folder, "study")),
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        Array.ForEach(ThreadVariables, name => start.Environment[name] = "1");
        Array.ForEach(["SIMGRID_CLUSTER", "SIMGRID_TLS"], name => start.Environment.Remove(name));
        start.Environment["SIMGRID_GREETING"] = greeting;
        start.Environment["TMPDIR"] = _folder;

        // The order of text and of Python's sets must not depend on the machine or the run.
        start.Environment["PYTHONHASHSEED"] = "0";
        start.Environment["PYTHONUTF8"] = "1";
        start.Environment["LC_ALL"] = OperatingSystem.IsLinux() ? "C.UTF-8" : OperatingSystem.IsMacOS() ? "en_US.UTF-8" : "";
        _process = Process.Start(start)!;
        (_listener = new Thread(() => Listen(script)) { IsBackground = true, Name = "script output" }).Start();
    }

    public bool HasExited => _process.HasExited;

    public void ForgetOutput()
    {
        lock (_output)
        {
            _output.Clear();
        }
    }

    /// <summary>Waits a moment for a process that has stopped answering, and gives its exit code and last words.</summary>
    public (int? Code, string Output) End()
    {
        int? code = _process.WaitForExit(2000) ? _process.ExitCode : null;
        _process.StandardInput.BaseStream.Dispose();
        _listener.Join(1000);
        lock (_output)
        {
            return (code, _output.ToString().Trim());
        }
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: OperatingSystem.IsWindows());
        _process.StandardInput.BaseStream.Dispose();
        _process.WaitForExit();
        _listener.Join(1000);
        _process.Dispose();
        try
        {
            Directory.Delete(_folder, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The watcher has got there first.
        }
    }

    // A process group of its own, so that Ctrl-C is SimGrid's to handle and one signal reaches all its children.
    private string[] Wrapper() => OperatingSystem.IsWindows() ? [] :
    [
        .. Language.OnPath("setsid") is { } setsid ? [setsid]
            : Language.OnPath("perl") is { } perl ? [perl, "-e", "setpgrp; exec @ARGV"]
            : Array.Empty<string>(),
        "/bin/sh", "-c", Watched, _folder,
    ];

    private void Listen(Script script)
    {
        using var printed = _process.StandardOutput;
        var buffer = new char[1 << 12];
        for (int read; (read = printed.Read(buffer)) > 0;)
        {
            script.Echo?.Write(buffer, 0, read);
            lock (_output)
            {
                _output.Append(buffer, 0, read).Remove(0, Math.Max(0, _output.Length - OutputKept));
            }
        }
    }
}
