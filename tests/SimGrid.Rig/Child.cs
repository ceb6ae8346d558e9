using System.Diagnostics;
using System.Text;

namespace SimGrid.Rig;

/// <summary>How a command ended.</summary>
public sealed record Outcome(int Code, string Out, string Error)
{
    public string[] Lines => Out.Split('\n', StringSplitOptions.RemoveEmptyEntries);
}

/// <summary>A real process, which ends with the test that started it.</summary>
public sealed class Child : IDisposable
{
    public static readonly string[] Program =
        [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            Path.Combine(AppContext.BaseDirectory, "simgrid.dll")];

    /// <summary>The program as one file, for those that start it themselves.</summary>
    public static readonly string Executable = Path.Combine(AppContext.BaseDirectory, "simgrid");

    /// <summary>The same program with the rig's models.</summary>
    public static readonly string[] Rigged = [Program[0], typeof(Child).Assembly.Location];

    // Only a hang should reach this. A child may be a package's whole test suite, on cores that other tests saturate.
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(12);

    private static readonly bool IgnoresInterrupts = OperatingSystem.IsLinux() && File.ReadLines("/proc/self/status")
        .Any(line => line.Split('\t') is ["SigIgn:", var mask] && (Convert.ToUInt64(mask, 16) & 2) != 0);

    private readonly Process _process;
    private readonly Task<string> _output;
    private readonly StringBuilder _error = new();

    public Child(params string[] command)
        : this([], command)
    {
    }

    public Child(Dictionary<string, string> environment, params string[] command)
    {
        // A shell starts background jobs with SIGINT ignored, and children inherit that; perl puts it back.
        if (IgnoresInterrupts && command[0] == Program[0])
        {
            command = ["perl", "-e", "$SIG{INT} = 'DEFAULT'; exec @ARGV", .. command];
        }

        var start =
            new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        _output = _process.StandardOutput.ReadToEndAsync();
        _process.ErrorDataReceived += (_, line) =>
        {
            lock (_error)
            {
                _error.Append(line.Data).Append('\n');
            }
        };
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public string Error
    {
        get
        {
            lock (_error)
            {
                return _error.ToString();
            }
        }
    }

    public static Child SimGrid(params string[] arguments) => new([.. Program, .. arguments]);

    public static async Task<Outcome> Run(params string[] command)
    {
        using var child = new Child(command);
        return await child.End();
    }

    /// <summary>The standard output of a command that must succeed.</summary>
    public static async Task<string> Succeed(params string[] command)
    {
        var outcome = await Run(command);
        if (outcome.Code != 0)
        {
            throw new InvalidOperationException($"{string.Join(' ', command)} failed:\n{outcome.Out}{outcome.Error}");
        }

        return outcome.Out;
    }

    public async Task Until(Func<Task<bool>> condition)
    {
        var clock = Stopwatch.StartNew();

        // A quick process may get there and end between two looks, so the last look comes after its end.
        while (HasExited is var hadExited && !await condition())
        {
            if (hadExited || clock.Elapsed > TimeLimit)
            {
                throw new InvalidOperationException($"The process ended, or never got there.\n{Error}");
            }

            await Task.Delay(20);
        }
    }

    public Task UntilSays(string phrase) => Until(() => Task.FromResult(Error.Contains(phrase, StringComparison.Ordinal)));

    public Task Signal(string name) => Succeed("sh", "-c", $"kill -{name} {Id}");

    public Task<Outcome> Kill()
    {
        _process.Kill();
        return End();
    }

    public async Task<Outcome> End()
    {
        await _process.WaitForExitAsync().WaitAsync(TimeLimit);
        return new Outcome(_process.ExitCode, await _output, Error);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }
}
