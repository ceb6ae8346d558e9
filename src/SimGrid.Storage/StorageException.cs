using Microsoft.Data.Sqlite;
using SimGrid.Storage.Folders;
using static SQLitePCL.raw;

namespace SimGrid.Storage;

/// <summary>A fault of the disk or the results folder, in words for the user.</summary>
public sealed class StorageException(string message, Exception? cause = null) : Exception(message, cause)
{
    private const string Safe = "Every fit reported as done is safe";

    // SQLITE_IOERR_SHMSIZE
    private const int NoRoomForWalIndex = 4874;

    // ENOSPC, EDQUOT and ERROR_DISK_FULL
    private const int NoSpace = 28;
    private const int OverQuota = 122;
    private const int NoSpaceOnWindows = unchecked((int)0x80070070);

    /// <summary>Explains an error of the file system or of SQLite; null if it is neither.</summary>
    public static StorageException? Explain(Exception error, string folder)
    {
        if (error is StorageException known)
        {
            return known;
        }

        var problem = error switch
        {
            _ when IsFullDisk(error) => $"the disk is full. {Safe}; free some space and run the same command again",
            HeldFileException => $"{error.Message}. {Safe}; close the file and run the same command again",
            SqliteException { SqliteErrorCode: SQLITE_CORRUPT or SQLITE_NOTADB } or InvalidDataException =>
                $"the ledger is damaged ({error.Message}). Restore the folder from a copy, or run into a new one",
            SqliteException { SqliteErrorCode: SQLITE_IOERR } =>
                $"the ledger cannot be read or written; is the disk full, over quota or failing? {Safe}",
            SqliteException or IOException or UnauthorizedAccessException => error.Message,
            _ => null,
        };
        return problem is null ? null : new StorageException($"{folder}: {problem}", error);
    }

    internal static bool IsFullDisk(Exception error) => error
        is SqliteException { SqliteErrorCode: SQLITE_FULL }
        or SqliteException { SqliteExtendedErrorCode: NoRoomForWalIndex }
        or IOException { HResult: NoSpace or OverQuota or NoSpaceOnWindows };
}
