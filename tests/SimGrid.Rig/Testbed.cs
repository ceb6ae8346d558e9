namespace SimGrid.Rig;

/// <summary>Processes of the rigged program and a scratch folder, which all go when it is disposed.</summary>
public class Testbed : IDisposable
{
    private readonly List<Child> _children = [];

    public Testbed() => Environment = new() { [Braked.Variable] = At("brake") };

    public string Folder { get; } = Directory.CreateTempSubdirectory("simgrid-cluster-").FullName;

    /// <summary>Given to each process that starts from now on.</summary>
    public Dictionary<string, string> Environment { get; }

    /// <summary>All that the processes have said.</summary>
    public string Logs => string.Join("\n", _children.Select(child => $"[{child.Id}]\n{child.Error}"));

    /// <summary>Makes each step of a chain on a worker sleep, so that a study lasts as long as a test needs.</summary>
    public void Brake(int milliseconds) => File.Move(Write("next-brake", $"{milliseconds}"), At("brake"), overwrite: true);

    public string At(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(At(name), text);
        return At(name);
    }

    /// <summary>Starts any command.</summary>
    public Child Launch(params string[] command)
    {
        var child = new Child(Environment, command);
        lock (_children)
        {
            _children.Add(child);
        }

        return child;
    }

    /// <summary>
    /// Starts a run that is a head on loopback and computes nothing itself. Returns once its ticket can be used.
    /// </summary>
    public async Task<Child> Head(string study, params string[] options)
    {
        string[] listen = ["--listen", "127.0.0.1", "--ticket", At("ticket"), "--workers", "0"];
        var head = Launch([.. Child.Rigged, "run", study, "--out", At("out"), .. listen, .. options]);
        await head.UntilSays("Listening at");
        return head;
    }

    public Child JoinHead(int threads = 1, params string[] options) =>
        Launch([.. Child.Rigged, "worker", "--join", At("ticket"), "--workers", $"{threads}", .. options]);

    /// <summary>Throws unless a folder exports the bytes of a local run of the study.</summary>
    public async Task CompareWithLocalRun(string study, string folder)
    {
        var local = At($"local-{Guid.NewGuid():N}");
        await Child.Run([.. Child.Rigged, "run", study, "--out", local]);
        foreach (var table in new[] { "metrics", "estimates", "tuning" })
        {
            if (await Export(local, table) != await Export(folder, table))
            {
                throw new InvalidOperationException($"The table {table} differs from a local run's.\n{Logs}");
            }
        }

        static Task<string> Export(string folder, string table) =>
            Child.Succeed([.. Child.Program, "export", folder, "--table", table]);
    }

    public void Dispose()
    {
        Dispose(disposing: true);
        GC.SuppressFinalize(this);
    }

    protected virtual void Dispose(bool disposing)
    {
        _children.ForEach(child => child.Dispose());
        Directory.Delete(Folder, recursive: true);
    }
}
