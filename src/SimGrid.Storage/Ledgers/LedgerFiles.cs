using Microsoft.Data.Sqlite;
using SimGrid.Storage.Folders;

namespace SimGrid.Storage.Ledgers;

/// <summary>
/// The ledger and its write-ahead log, as plain files. SQLite allows a log only among the processes of one host, so any other
/// process must leave the two alone, and work on a copy.
/// </summary>
internal sealed class LedgerFiles(string ledger)
{
    private const int LogHeaderBytes = 32;

    private static readonly TimeSpan LeastCalm = TimeSpan.FromSeconds(5);
    private static readonly double SlowBytesPerSecond = 20e6;

    public string Ledger { get; } = Path.GetFullPath(ledger);

    public bool HasLog => LogHeader().Length > 0;

    /// <summary>Changes whenever the ledger's own file does.</summary>
    public (long Bytes, DateTime Written) Stamp =>
        new FileInfo(Ledger) is { Exists: true } file ? (file.Length, file.LastWriteTimeUtc) : default;

    /// <summary>How long a writer goes without starting its log afresh, so that a copy has the time to finish.</summary>
    public TimeSpan Calm => LeastCalm + TimeSpan.FromSeconds(Stamp.Bytes / SlowBytesPerSecond);

    private string Log => Ledger + "-wal";

    /// <summary>Writes one file with every commit up to some instant, during a run too.</summary>
    public void CopyTo(string destination)
    {
        new RetryPolicy(error => error is ChangedException, TimeSpan.Zero) { MostPauses = 4 }
            .Execute(() => CopyOnce(destination));

        // SQLite plays the copied log into the copy, and removes it.
        new Database(destination, SqliteOpenMode.ReadWrite).Dispose();
    }

    /// <summary>Puts a copy in the ledger's place. A frozen writer that wakes then has only files that are gone.</summary>
    public void ReplaceByCopy(string scratch)
    {
        if (!HasLog)
        {
            return;
        }

        var copy = Path.Combine(scratch, Path.GetRandomFileName());
        CopyTo(copy);
        using (var file = new FileStream(copy, FileMode.Open, FileAccess.ReadWrite))
        {
            file.Flush(flushToDisk: true);
        }

        // If this is cut short, the old log holds only what the copy has already.
        HeldFiles.Replace(copy, Ledger, HeldFiles.TimeLimit);
        HeldFiles.Delete(Log);
        HeldFiles.Delete(Ledger + "-shm");
    }

    // Null if there is no such file.
    private static FileStream? Open(string file)
    {
        try
        {
            return new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    private static void Copy(string file, string destination)
    {
        using var source = Open(file);
        using var copy = File.Create(destination);
        source?.CopyTo(copy);
    }

    // The log's header changes when the log starts afresh. Until then it has every page that may change in the ledger's file,
    // so a copy of it that is made second mends whatever the first copy caught half written.
    private void CopyOnce(string destination)
    {
        var stamp = Stamp;
        var header = LogHeader();
        Copy(Ledger, destination);
        Copy(Log, destination + "-wal");
        if (!header.SequenceEqual(LogHeader()) || (header.Length == 0 && stamp != Stamp))
        {
            throw new ChangedException();
        }
    }

    private byte[] LogHeader()
    {
        using var log = Open(Log);
        var header = new byte[LogHeaderBytes];
        return log?.ReadAtLeast(header, LogHeaderBytes, throwOnEndOfStream: false) == LogHeaderBytes ? header : [];
    }

    private sealed class ChangedException()
        : IOException("the run changes the ledger faster than it can be copied. Read it on the run's own host");
}
