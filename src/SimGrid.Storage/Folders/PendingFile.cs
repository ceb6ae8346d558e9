namespace SimGrid.Storage.Folders;

/// <summary>A file that appears whole or not at all: written under a scratch name, then renamed.</summary>
internal sealed class PendingFile : IDisposable
{
    private readonly string _scratch;
    private readonly string _destination;
    private readonly FileStream _stream;

    public PendingFile(ResultsFolder folder, string destination)
    {
        _scratch = Path.Combine(folder.Scratch, Path.GetRandomFileName());
        _destination = destination;
        // Unbuffered, so that closing a file on a full disk cannot throw.
        _stream = new FileStream(_scratch, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
    }

    public Stream Stream => _stream;

    public static void Write(ResultsFolder folder, string destination, byte[] content, bool durable = true)
    {
        using var file = new PendingFile(folder, destination);
        file.Stream.Write(content);
        file.Close(durable);
        file.Publish();
    }

    public void Close(bool durable = true)
    {
        _stream.Flush(flushToDisk: durable);
        _stream.Dispose();
    }

    public void Publish()
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_destination)!);
        File.Move(_scratch, _destination, overwrite: true);
    }

    public void Dispose()
    {
        _stream.Dispose();
        File.Delete(_scratch);
    }
}
