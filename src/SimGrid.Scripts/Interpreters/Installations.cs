using System.Runtime.Versioning;
using System.Text.RegularExpressions;
using Microsoft.Win32;

namespace SimGrid.Scripts.Interpreters;

/// <summary>The folders that R and Python are installed in on Windows, latest version first.</summary>
internal static partial class Installations
{
    public static IEnumerable<string> RegisteredR() =>
        OperatingSystem.IsWindows() ? Registered(@"Software\R-core\R", subkey: "", value: "InstallPath") : [];

    /// <summary>As PEP 514 lays them out.</summary>
    public static IEnumerable<string> RegisteredPython() =>
        OperatingSystem.IsWindows() ? Registered(@"Software\Python\PythonCore", subkey: "InstallPath", value: "") : [];

    /// <param name="programFolders">Such as Program Files.</param>
    public static IEnumerable<string> RUnder(IEnumerable<string> programFolders) => programFolders
        .Select(folder => Path.Combine(folder, "R"))
        .Where(Directory.Exists)
        .SelectMany(folder => Directory.GetDirectories(folder, "R-*"))
        .OrderByDescending(home => VersionIn(Path.GetFileName(home)));

    [SupportedOSPlatform("windows")]
    private static IEnumerable<string> Registered(string key, string subkey, string value)
    {
        var found = new List<(Version Version, string Folder)>();
        foreach (var hive in new[] { Registry.CurrentUser, Registry.LocalMachine })
        {
            using var versions = hive.OpenSubKey(key);
            foreach (var name in versions?.GetSubKeyNames() ?? [])
            {
                using var entry = versions!.OpenSubKey(Path.Combine(name, subkey));
                if (entry?.GetValue(value) is string { Length: > 0 } folder)
                {
                    found.Add((VersionIn(name), folder));
                }
            }
        }

        return found.OrderByDescending(each => each.Version).Select(each => each.Folder);
    }

    private static Version VersionIn(string name) =>
        Version.TryParse(VersionNumber().Match(name).Value, out var version) ? version : new Version();

    [GeneratedRegex(@"\d+(\.\d+)+")]
    private static partial Regex VersionNumber();
}
