using Microsoft.Data.Sqlite;

namespace SimGrid.Storage;

/// <summary>A fault of the disk or the results folder, in words for the user.</summary>
public sealed class StorageException(string message, Exception? cause = null) : Exception(message, cause)
{
    private const string Safe = "Every fit reported as done is safe";

    /// <summary>Explains an error of the file system or of SQLite; null if it is neither.</summary>
    public static StorageException? Explain(Exception error, string folder) => error switch
    {
        StorageException known => known,
        SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_FULL } or SqliteException { SqliteExtendedErrorCode: 4874 }
            or IOException { HResult: 28 or 122 or unchecked((int)0x80070070) } =>
            // no room for the WAL index; ENOSPC, EDQUOT; Windows
            new($"{folder}: the disk is full. {Safe}; free some space and run the same command again", error),
        SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB }
            or InvalidDataException =>
            new($"{folder}: the ledger is damaged ({error.Message}). Restore the folder from a copy, or run into a new one",
                error),
        SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_IOERR } =>
            new($"{folder}: the ledger cannot be read or written; is the disk full, over quota or failing? {Safe}", error),
        SqliteException or IOException or UnauthorizedAccessException => new($"{folder}: {error.Message}", error),
        _ => null,
    };
}
