using System.Security.Cryptography;
using System.Text.Json.Serialization;

namespace SimGrid.Scripts;

/// <summary>The folder of a study file. Interpreters start there, so that they find the project's own library.</summary>
/// <param name="StartupFiles">Those that R would read there, such as .Rprofile. They may hold secrets and never travel.</param>
public sealed record StudyHome(string Folder, IReadOnlyList<string> StartupFiles)
{
    private static readonly string[] ReadByR = [".Renviron", ".Rprofile"];

    /// <summary>Null unless an R or Python session wrote the study.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SessionContext? Session { get; init; }

    public static StudyHome Of(string studyFile)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(studyFile))!;
        return new StudyHome(folder, [.. ReadByR.Where(name => File.Exists(Path.Combine(folder, name)))]);
    }

    /// <summary>Those of its startup files that are not there now, as on another machine.</summary>
    public IEnumerable<string> Lacking() => StartupFiles.Where(name => !File.Exists(Path.Combine(Folder, name)));

    internal static List<PartVersion> StartupVersions(string folder) =>
        [.. ReadByR.Select(name => new PartVersion(name, Digest(Path.Combine(folder, name))))];

    private static string Digest(string file)
    {
        try
        {
            return $"content {Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(file)))[..8]}";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "none";
        }
    }
}
