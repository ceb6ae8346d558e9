using System.IO.Enumeration;
using System.Text.RegularExpressions;
using Microsoft.Extensions.FileSystemGlobbing;
using Microsoft.Extensions.FileSystemGlobbing.Abstractions;
using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs;

/// <summary>
/// Finds the files that a folder or a glob stands for. <c>*</c> and <c>?</c> match within a name, and <c>**</c> any folders.
/// </summary>
public static partial class FilePattern
{
    // What systems, editors and interpreters leave behind. Hidden names cover .git, swap files and .Renviron with its secrets.
    private static readonly string[] Leftovers =
        [".*", "*~", "#*#", "~$*", "*.bak", "*.pyc", "__pycache__", "Thumbs.db", "desktop.ini"];

    // A folder with one of these holds results or an installed library.
    private static readonly string[] Marks = ["ledger.sqlite", ".simgrid", "pyvenv.cfg", "conda-meta", "activate.R"];

    /// <summary>Whether a name is a folder or a glob, and not one file.</summary>
    public static bool IsPattern(string root, string name)
    {
        var path = Path.Combine(root, name);
        return !File.Exists(path) && (HasWildcard(name) || Directory.Exists(path));
    }

    /// <summary>The names from <paramref name="root"/>, with / between folders, in one order on every system.</summary>
    public static List<string> Files(string root, string pattern, Place place)
    {
        try
        {
            var names = Match(root, [.. pattern.Split('/', '\\').Where(part => part is not ("" or "."))]);
            if (names.Count == 0)
            {
                var isFolder = Directory.Exists(Path.Combine(root, pattern));
                throw Refusal(isFolder ? "is a folder with no file in it" : "matches no file");
            }

            if (names.Count > InputLimits.PatternFiles
                || names.Sum(name => new FileInfo(Path.Combine(root, name)).Length) > InputLimits.DataBytes)
            {
                var limit = $"{Wording.Number(InputLimits.PatternFiles)} files or {InputLimits.DataBytes >> 20} MiB";
                throw Refusal($"has more than the limit of {limit}; name only what the scripts read");
            }

            return names;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Refusal($"cannot be read: {error.Message}");
        }

        InputException Refusal(string fault) => new(place, $"{Wording.Quote(pattern)} {fault}");
    }

    private static bool HasWildcard(string name) => name.AsSpan().ContainsAny('*', '?');

    private static bool IsLike(string name, string pattern) =>
        FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false);

    private static List<string> Match(string root, string[] parts)
    {
        string[] start = [.. parts.TakeWhile(part => !HasWildcard(part))];
        var rest = parts[start.Length..];

        // The library has no '?', so it searches with '*' there, and the names are checked afterwards.
        var glob = rest is [] ? "*" : QuestionMarks().Replace(string.Join('/', rest), "*");
        var withQuestionMarks = Array.FindAll(rest, part => part.Contains('?', StringComparison.Ordinal));
        var matcher = new Matcher(StringComparison.Ordinal).AddInclude(glob).AddInclude($"{glob}/**/*");
        var folder = new Folder(new DirectoryInfo(Path.Combine([root, .. start])), new Search(root, rest));
        return
        [
            .. matcher.Execute(folder).Files
                .Select(file => file.Path.Split('/'))
                .Where(path => withQuestionMarks.All(part => path.Any(name => IsLike(name, part))))
                .Select(path => string.Join('/', start.Concat(path)))
                .Order(StringComparer.Ordinal),
        ];
    }

    [GeneratedRegex(@"\**\?[?*]*")]
    private static partial Regex QuestionMarks();

    /// <param name="Named">Names that the pattern spells out, which are never left out.</param>
    private sealed record Search(string Root, string[] Named)
    {
        public int Seen { get; set; }
    }

    /// <summary>Shows the matcher a folder without leftovers, results and libraries, and ends a search that has no end.</summary>
    private sealed class Folder(DirectoryInfo folder, Search search) : DirectoryInfoWrapper(folder)
    {
        private readonly DirectoryInfo _folder = folder;

        public override IEnumerable<FileSystemInfoBase> EnumerateFileSystemInfos()
        {
            if (LinksToAncestor())
            {
                var name = Path.GetRelativePath(search.Root, FullName).Replace('\\', '/');
                throw new IOException($"{Wording.Quote(name)} links to a folder that holds it");
            }

            foreach (var child in _folder.Exists ? _folder.EnumerateFileSystemInfos() : [])
            {
                if (++search.Seen > InputLimits.PatternSearch)
                {
                    throw new IOException($"it reaches more than {Wording.Number(InputLimits.PatternSearch)} names; narrow it");
                }

                if (child.Exists && (search.Named.Contains(child.Name) || !IsLeftOut(child)))
                {
                    yield return child is DirectoryInfo inner ? new Folder(inner, search) : new FileInfoWrapper((FileInfo)child);
                }
            }
        }

        private static bool IsLeftOut(FileSystemInfo child) =>
            Leftovers.Any(leftover => IsLike(child.Name, leftover))
            || (child is DirectoryInfo && Marks.Any(mark => Path.Exists(Path.Combine(child.FullName, mark))));

        private bool LinksToAncestor() =>
            _folder.LinkTarget is not null
            && _folder.ResolveLinkTarget(returnFinalTarget: true) is { } target
            && FullName.StartsWith(
                Path.TrimEndingDirectorySeparator(target.FullName) + Path.DirectorySeparatorChar, StringComparison.Ordinal);
    }
}
