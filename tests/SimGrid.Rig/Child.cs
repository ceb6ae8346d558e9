using System.Diagnostics;
using System.Text;

namespace SimGrid.Tests;

/// <summary>A real process, which ends with the test that started it.</summary>
internal sealed class Child : IDisposable
{
    public static readonly string[] Program =
        [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            Path.Combine(AppContext.BaseDirectory, "simgrid.dll")];

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);

    private readonly Process _process;
    private readonly Task<string> _output;
    private readonly StringBuilder _error = new();

    public Child(params string[] command)
    {
        _process = Process.Start(new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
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

    public async Task Until(Func<Task<bool>> condition)
    {
        var clock = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.False(HasExited || clock.Elapsed > Patience, $"The process ended, or never got there.\n{Error}");
            await Task.Delay(20);
        }
    }

    public async Task Signal(string name) => (await Run("sh", "-c", $"kill -{name} {Id}")).Expect(0);

    public Task<Outcome> Kill()
    {
        _process.Kill();
        return End();
    }

    public async Task<Outcome> End()
    {
        await _process.WaitForExitAsync().WaitAsync(Patience);
        return new Outcome(_process.ExitCode, await _output, Error);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }
}
