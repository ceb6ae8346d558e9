namespace SimGrid.Benchmarks;

internal sealed class ScratchFolder : IDisposable
{
    private readonly string _root = Directory.CreateTempSubdirectory("simgrid-benchmark-").FullName;

    public string At(string name) => Path.Combine(_root, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(At(name), text);
        return At(name);
    }

    public void Dispose() => Directory.Delete(_root, recursive: true);
}
