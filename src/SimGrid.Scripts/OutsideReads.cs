using System.IO.Hashing;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Scripts;

/// <summary>
/// The files, folders and environment variables that calls have read beside a study's own files. Hosts name each as "file PATH",
/// "folder PATH" or "variable NAME". Its fingerprint is stored with the fits, which are outdated when that changes.
/// A session's functions also tell of a "name NAME" or an "option NAME" that they looked for, which it may gain or lose.
/// </summary>
public sealed partial class OutsideReads(SessionContext? session)
{
    public const string Unset = "unset";

    // Each interpreter would otherwise read all of a file that a fit may only dip into.
    private const long MostBytesHashed = 256 << 20;

    /// <summary>Null for what is not there, and for what tells only of the system or the job.</summary>
    public string? Fingerprint(string name)
    {
        try
        {
            return name.Split(' ', 2) switch
            {
                ["file" or "folder", var path] when OfSystem().IsMatch(path) => null,
                ["file", var path] => OfFile(new FileInfo(Path.Combine(session?.Directory ?? "", path))),
                ["folder", var path] => OfFolder(new DirectoryInfo(Path.Combine(session?.Directory ?? "", path))),
                ["variable", var variable] when !ScriptEnvironment.IsOfMachine(variable) =>
                    Environment.GetEnvironmentVariable(variable) is { } value ? Hash(value) : Unset,
                ["name", var sought] when session is not null => session.Has(sought) ? "set" : Unset,
                ["option", var option] when session is not null => session.Options.GetValueOrDefault(option, Unset),
                _ => null,
            };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"\A/(dev|proc|sys|etc|lib|lib64|usr/(local/)?(bin|lib|lib64|share))(/|\z)|/(\.cache|__pycache__)(/|\z)")]
    private static partial Regex OfSystem();

    private static string OfFile(FileInfo file)
    {
        using var content = file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        if (content.Length > MostBytesHashed)
        {
            return Hash($"{content.Length} {File.GetLastWriteTimeUtc(content.SafeFileHandle).Ticks}");
        }

        var hash = new XxHash128();
        hash.Append(content);
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    private static string OfFolder(DirectoryInfo folder) =>
        Hash(string.Join('/', folder.EnumerateFileSystemInfos().Select(entry => entry.Name).Order(StringComparer.Ordinal)));

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..16];
}
