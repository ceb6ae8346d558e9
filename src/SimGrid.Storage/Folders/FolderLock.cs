namespace SimGrid.Storage.Folders;

/// <summary>An operating-system lock on a file, which ends with its process however that dies.</summary>
internal static class FolderLock
{
    private const int Attempts = 10;

    /// <summary>Takes the lock; null if another process holds it.</summary>
    public static FileStream? TryTake(string file)
    {
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            try
            {
                return new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException error) when (IsConflict(error))
            {
                // IsHeld takes the lock for an instant.
                Thread.Sleep(50);
            }
        }

        return null;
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
    private static bool IsConflict(IOException error) => error.HResult is 11 or 35 or unchecked((int)0x80070020);
}
