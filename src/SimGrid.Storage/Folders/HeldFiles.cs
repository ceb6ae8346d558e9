using System.Diagnostics;

namespace SimGrid.Storage.Folders;

/// <summary>
/// Operations on files that another program may have open. Windows then refuses to rename, replace or delete them, and so do
/// its shared drives. Most holders, such as <c>status</c> and virus scanners, let go in a moment, so these wait and try again.
/// </summary>
/// <remarks>Each throws a <see cref="HeldFileException"/> if the file is still held after the wait.</remarks>
public static class HeldFiles
{
    internal static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(3);

    // EBUSY, ERROR_SHARING_VIOLATION, ERROR_LOCK_VIOLATION and ERROR_USER_MAPPED_FILE
    private const int Busy = 16;
    private const int NotShared = unchecked((int)0x80070020);
    private const int Locked = unchecked((int)0x80070021);
    private const int Mapped = unchecked((int)0x800704C8);

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20);

    /// <summary>Writes a file that the user asked for, whole or not at all.</summary>
    public static void Write(string file, ReadOnlySpan<byte> content)
    {
        var scratch = $"{file}.{Path.GetRandomFileName()}";
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file))!);
        try
        {
            File.WriteAllBytes(scratch, content);
            Replace(scratch, file, TimeLimit);
        }
        finally
        {
            Discard(scratch);
        }
    }

    internal static void Replace(string source, string destination, TimeSpan limit) =>
        Persist(destination, limit, () => File.Move(source, destination, overwrite: true));

    internal static void Delete(string file) => Persist(file, TimeLimit, () => File.Delete(file));

    /// <summary>Deletes a file that does no harm if it stays. It leaves one that is held.</summary>
    internal static void Discard(string file)
    {
        try
        {
            File.Delete(file);
        }
        catch (Exception error) when (IsRefusal(error))
        {
            // The next run tries again.
        }
    }

    /// <summary>A file cannot be opened at the moment when it is being replaced.</summary>
    internal static byte[] Read(string file)
    {
        byte[] content = [];
        Persist(file, TimeLimit, () => content = File.ReadAllBytes(file));
        return content;
    }

    internal static void Persist(string file, TimeSpan limit, Action operation)
    {
        var started = Stopwatch.GetTimestamp();
        try
        {
            new RetryPolicy(error => IsRefusal(error) && Stopwatch.GetElapsedTime(started) < limit, Pause).Execute(operation);
        }
        catch (Exception error) when (IsRefusal(error))
        {
            throw new HeldFileException(file, error);
        }
    }

    // Windows answers a rename over an open file with "access denied".
    private static bool IsRefusal(Exception error) =>
        error is UnauthorizedAccessException or IOException { HResult: Busy or NotShared or Locked or Mapped };
}
