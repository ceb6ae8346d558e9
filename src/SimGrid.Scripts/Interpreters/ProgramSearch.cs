namespace SimGrid.Scripts.Interpreters;

/// <summary>Finds an interpreter: the one that is named, or the first on the PATH, or else where installers put it.</summary>
/// <param name="variable">Reads an environment variable.</param>
internal sealed class ProgramSearch(Func<string, string?> variable, bool onWindows)
{
    // A program that is started from the Dock has none of these on its PATH.
    private static readonly string[] FoldersOnMac =
        ["/Library/Frameworks/R.framework/Resources/bin", "/opt/homebrew/bin", "/usr/local/bin"];

    public static ProgramSearch Here { get; } = new(Environment.GetEnvironmentVariable, OperatingSystem.IsWindows());

    /// <summary>The interpreter's full path; null if there is none.</summary>
    public string? Find(Language language)
    {
        if (Setting(language.Variable) is { } chosen)
        {
            return File.Exists(chosen) ? Path.GetFullPath(chosen) : OnPath([chosen]);
        }

        return OnPath(language.Programs) ?? FirstIn(UsualFolders(language), language.Programs);
    }

    public string WhyNotFound(Language language) => Setting(language.Variable) is { } chosen
        ? $"{language.Variable} names {chosen}, but there is no such program"
        : $"{language.Programs[0]} is not on the PATH; install {language.Name}, or name the program in {language.Variable}";

    public string? OnPath(string[] programs)
    {
        var entries = (variable("PATH") ?? "").Split(Path.PathSeparator);
        var folders = entries.Select(entry => onWindows ? entry.Trim('"') : entry);

        // A virtual environment on Windows has python.exe alone, and must come before a later folder's python3.exe.
        return onWindows
            ? FirstIn(folders, programs)
            : programs.Select(program => FirstIn(folders, [program])).FirstOrDefault(path => path is not null);
    }

    // Windows has python.exe and python3.exe there from the start, and they only advertise the Store's Python.
    private static bool IsStoreStub(string file)
    {
        var folder = Path.GetDirectoryName(file)!;
        return Path.GetFileName(folder).Equals("WindowsApps", StringComparison.OrdinalIgnoreCase)
            && !Directory.EnumerateDirectories(folder, "PythonSoftwareFoundation.*").Any();
    }

    private string? Setting(string name) => variable(name) is { Length: > 0 } value ? value : null;

    private string? FirstIn(IEnumerable<string> folders, string[] programs) => folders
        .SelectMany(folder => programs.Select(program => Path.GetFullPath(Path.Combine(folder, FileOf(program)))))
        .FirstOrDefault(file => File.Exists(file) && !IsStoreStub(file));

    private string FileOf(string program) =>
        onWindows && !program.EndsWith(".exe", StringComparison.OrdinalIgnoreCase) ? program + ".exe" : program;

    private IEnumerable<string> UsualFolders(Language language)
    {
        if (language == Language.Python)
        {
            return Installations.RegisteredPython();
        }

        var homes = new List<string>();
        if (Setting("R_HOME") is { } home)
        {
            homes.Add(home);
        }

        homes.AddRange(Installations.RegisteredR());
        if (onWindows)
        {
            var ownPrograms = Setting("LOCALAPPDATA") is { } local ? Path.Combine(local, "Programs") : null;
            homes.AddRange(Installations.RUnder(new[] { ownPrograms, Setting("ProgramFiles") }.OfType<string>()));
        }

        var folders = homes.Select(each => Path.Combine(each, "bin"));
        return OperatingSystem.IsMacOS() ? folders.Concat(FoldersOnMac) : folders;
    }
}
