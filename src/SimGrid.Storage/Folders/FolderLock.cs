namespace SimGrid.Storage.Folders;

/// <summary>An operating-system lock on a file, which ends with its process however that dies.</summary>
internal static class FolderLock
{
    /// <summary>Takes the lock; null if another process holds it.</summary>
    public static FileStream? TryTake(string file)
    {
        try
        {
            // IsHeld takes the lock for an instant.
            return new RetryPolicy(IsConflict, TimeSpan.FromMilliseconds(50)) { MostPauses = 10 }
                .Execute(() => new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None));
        }
        catch (IOException error) when (IsConflict(error))
        {
            return null;
        }
    }

    public static bool IsHeld(string file)
    {
        try
        {
            new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
            return false;
        }
        catch (IOException error)
        {
            return IsConflict(error);
        }
    }

    // EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.
    private static bool IsConflict(Exception error) => error is IOException { HResult: 11 or 35 or unchecked((int)0x80070020) };
}
