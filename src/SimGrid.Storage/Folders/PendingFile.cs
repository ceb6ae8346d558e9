namespace SimGrid.Storage.Folders;

/// <summary>A file that appears whole or not at all: written under a scratch name, then renamed.</summary>
internal sealed class PendingFile : IDisposable
{
    private readonly ResultsFolder _folder;
    private readonly string _scratch;
    private readonly string _destination;
    private readonly FileStream _stream;

    public PendingFile(ResultsFolder folder, string destination)
    {
        _folder = folder;
        _scratch = Path.Combine(folder.Scratch, Path.GetRandomFileName());
        _destination = destination;
        // Unbuffered, so that closing a file on a full disk cannot throw.
        _stream = new FileStream(_scratch, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
    }

    public Stream Stream => _stream;

    public static void Write(ResultsFolder folder, string destination, byte[] content)
    {
        using var file = new PendingFile(folder, destination);
        file.Stream.Write(content);
        file.Close();
        file.Publish();
    }

    /// <summary>For a file that is soon out of date: it is not made durable, and is left as it was if it is held.</summary>
    public static void WriteInPassing(ResultsFolder folder, string destination, byte[] content)
    {
        using var file = new PendingFile(folder, destination);
        file.Stream.Write(content);
        file.Stream.Dispose();
        try
        {
            HeldFiles.Replace(file._scratch, destination, limit: TimeSpan.Zero);
        }
        catch (HeldFileException)
        {
            // The next one will do.
        }
    }

    public void Close()
    {
        _stream.Flush(flushToDisk: true);
        _stream.Dispose();
    }

    public void Publish()
    {
        _folder.Claim?.Confirm();
        Directory.CreateDirectory(Path.GetDirectoryName(_destination)!);
        HeldFiles.Replace(_scratch, _destination, HeldFiles.TimeLimit);
    }

    public void Dispose()
    {
        _stream.Dispose();
        HeldFiles.Discard(_scratch);
    }
}
