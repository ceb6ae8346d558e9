using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;

namespace SimGrid.Storage.Folders;

/// <summary>Who is writing a folder, as its file says. A lock cannot tell, since other hosts need not see it.</summary>
/// <param name="Boot">Tells hosts of one name apart, and the containers of one host. Empty where the system does not say.</param>
/// <param name="Token">New for each claim.</param>
internal sealed record WriterMark(string Host, string Boot, int Process, DateTime Started, Guid Token)
{
    private static readonly string ThisBoot = ReadBoot();

    // The system works the start of a process out from the clock, which drifts.
    private static readonly TimeSpan Drift = TimeSpan.FromSeconds(5);

    /// <summary>Stands for a file that is half written or damaged.</summary>
    private static readonly WriterMark Unreadable = new("an unknown host", "", 0, default, Guid.Empty);

    public bool IsOfThisHost => Host == Machine.This.Name && Boot == ThisBoot;

    /// <summary>False too where there is no telling, as for a process of another host.</summary>
    public bool IsKnownDead => IsOfThisHost && !(StartOf(Process) is { } start && (start - Started).Duration() < Drift);

    public static WriterMark OfThisProcess()
    {
        var id = Environment.ProcessId;
        return new WriterMark(Machine.This.Name, ThisBoot, id, StartOf(id) ?? default, Guid.NewGuid());
    }

    /// <summary>The mark in a file and the time of its last beat; null if there is none.</summary>
    public static (WriterMark Mark, DateTime Beat)? Read(string file)
    {
        (WriterMark, DateTime)? found = null;
        HeldFiles.Persist(file, HeldFiles.TimeLimit, () => found = ReadOnce(file));
        return found;
    }

    private static (WriterMark, DateTime)? ReadOnce(string file)
    {
        try
        {
            // On NFS only the opening of a file makes sure that its time is not a cached one.
            using var stream = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return (Parse(stream), File.GetLastWriteTimeUtc(stream.SafeFileHandle));
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    private static WriterMark Parse(Stream stream)
    {
        try
        {
            return JsonSerializer.Deserialize(stream, FolderJson.Default.WriterMark) ?? Unreadable;
        }
        catch (JsonException)
        {
            return Unreadable;
        }
    }

    // Null if there is no such process, or it has ended and only waits to be collected.
    private static DateTime? StartOf(int id)
    {
        try
        {
            using var process = System.Diagnostics.Process.GetProcessById(id);
            return IsZombie(process) ? null : process.StartTime.ToUniversalTime();
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or Win32Exception or IOException)
        {
            return null;
        }
    }

    private static bool IsZombie(Process process) =>
        OperatingSystem.IsLinux() && File.ReadLines($"/proc/{process.Id}/status").Contains("State:\tZ (zombie)");

    private static string ReadBoot()
    {
        const string BootId = "/proc/sys/kernel/random/boot_id";
        if (!OperatingSystem.IsLinux() || !File.Exists(BootId))
        {
            return "";
        }

        return $"{File.ReadAllText(BootId).Trim()} {new FileInfo("/proc/self/ns/pid").LinkTarget}";
    }
}
