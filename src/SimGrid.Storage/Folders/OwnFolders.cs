using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Folders;

/// <summary>
/// Remembers which studies this user has run in which folders. Only their code is run, and their objects loaded, without being
/// asked for. The record is among the user's own data, since whoever sends a folder can write anything in it.
/// </summary>
public static class OwnFolders
{
    /// <summary>False for a folder that has been copied, moved or replaced since.</summary>
    public static bool Contains(ResultsFolder folder, StoredStudy study) => File.Exists(MarkOf(folder, study));

    public static void Add(ResultsFolder folder, StoredStudy study)
    {
        try
        {
            if (MarkOf(folder, study) is { } mark)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(mark)!);
                File.WriteAllBytes(mark, []);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // With a home that is full or read-only, the folder is read as anyone else's is.
        }
    }

    // Null if the user has no home.
    private static string? MarkOf(ResultsFolder folder, StoredStudy study)
    {
        var data = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        var path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder.Location));
        var homes = new[] { study.Home, study.SummaryHome }.Select(home => $"{home?.Folder}\0{home?.Session?.Directory}");
        var inputs = study.Inputs.Select(input => $"{input.Key}\0{input.Value}").Order(StringComparer.Ordinal);
        var key = Key.Of([path, study.CompactText(), .. homes, .. inputs]);
        return data is "" ? null : Path.Combine(data, "simgrid", "folders", key.ToString());
    }
}
