namespace SimGrid.Scripts;

/// <summary>The folder of a study file. Interpreters start there, so that they find the project's own library.</summary>
/// <param name="StartupFiles">Those that R would read there, such as .Rprofile. They may hold secrets and never travel.</param>
public sealed record StudyHome(string Folder, IReadOnlyList<string> StartupFiles)
{
    private static readonly string[] ReadByR = [".Renviron", ".Rprofile"];

    public static StudyHome Of(string studyFile)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(studyFile))!;
        return new StudyHome(folder, [.. ReadByR.Where(name => File.Exists(Path.Combine(folder, name)))]);
    }
}
