using Microsoft.Data.Sqlite;

namespace SimGrid.Storage.Ledgers;

/// <summary>A connection that reads a ledger and cannot change it, whichever host writes it and whatever locks it sees.</summary>
internal sealed class LedgerView : IDisposable
{
    private readonly LedgerFiles _files;
    private readonly DirectoryInfo? _copy;

    /// <param name="isWrittenHere">A process of this host has the ledger open, and its locks are seen.</param>
    public LedgerView(string file, bool isWrittenHere)
    {
        _files = new LedgerFiles(file);
        var stamp = _files.Stamp;
        if (isWrittenHere)
        {
            Database = new Database(_files.Ledger, SqliteOpenMode.ReadOnly);
        }
        else if (_files.HasLog)
        {
            _copy = Directory.CreateTempSubdirectory("simgrid-ledger-");
            Database = OpenCopy(Path.Combine(_copy.FullName, "ledger.sqlite"));
        }
        else
        {
            Database = new Database(Immutable(_files.Ledger), SqliteOpenMode.ReadOnly) { AfterRead = () => CheckAtRest(stamp) };
        }
    }

    public Database Database { get; }

    public void Dispose()
    {
        Database.Dispose();
        _copy?.Delete(recursive: true);
    }

    // SQLite takes no lock on such a file, and makes no file beside it.
    private static string Immutable(string file)
    {
        var escaped = string.Join('/', file.Split(Path.DirectorySeparatorChar).Select(Uri.EscapeDataString));
        return $"file:{escaped}?immutable=1";
    }

    private void CheckAtRest((long, DateTime) stamp)
    {
        if (stamp != _files.Stamp)
        {
            throw new OvertakenException();
        }
    }

    private Database OpenCopy(string copy)
    {
        try
        {
            _files.CopyTo(copy);
            return new Database(Immutable(copy), SqliteOpenMode.ReadOnly);
        }
        catch (Exception error)
        {
            _copy!.Delete(recursive: true);
            if (StorageException.IsFullDisk(error))
            {
                throw new StorageException(
                    $"{Path.GetTempPath()}: there is no room for a copy of {_files.Ledger}. Set TMPDIR to a folder with more");
            }

            throw;
        }
    }
}
