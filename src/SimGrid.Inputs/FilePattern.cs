using System.IO.Enumeration;
using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs;

/// <summary>
/// Finds the files that a folder or a glob stands for. <c>*</c> and <c>?</c> match within a name, and <c>**</c> any folders.
/// </summary>
public sealed class FilePattern
{
    private const string AnyFolders = "**";

    // What systems, editors and interpreters leave behind. Hidden names cover .git, swap files and .Renviron with its secrets.
    private static readonly string[] Leftovers =
        [".*", "*~", "#*#", "~$*", "*.bak", "*.pyc", "__pycache__", "Thumbs.db", "desktop.ini"];

    // A folder with one of these holds results or an installed library.
    private static readonly string[] Marks = ["ledger.sqlite", ".simgrid", "pyvenv.cfg", "conda-meta", "activate.R"];

    private readonly string _root;
    private readonly string _pattern;
    private readonly Place _place;
    private readonly SortedSet<string> _found = new(StringComparer.Ordinal);
    private long _bytes;
    private int _seen;

    private FilePattern(string root, string pattern, Place place)
    {
        _root = root;
        _pattern = pattern;
        _place = place;
    }

    /// <summary>Whether a name is a folder or a glob, and not one file.</summary>
    public static bool IsPattern(string root, string name)
    {
        var path = Path.Combine(root, name);
        return !File.Exists(path) && (HasWildcard(name) || Directory.Exists(path));
    }

    /// <summary>The names from <paramref name="root"/>, with / between folders, in one order on every system.</summary>
    public static IReadOnlyCollection<string> Files(string root, string pattern, Place place)
    {
        var search = new FilePattern(root, pattern, place);
        string[] parts = [.. pattern.Split('/', '\\').Where(part => part is not ("" or "."))];
        try
        {
            search.Visit("", parts);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw search.Refusal($"cannot be read: {error.Message}");
        }

        if (search._found.Count == 0)
        {
            throw search.Refusal(HasWildcard(pattern) ? "matches no file" : "is a folder with no file in it");
        }

        return search._found;
    }

    private static bool HasWildcard(string name) => name.AsSpan().ContainsAny('*', '?');

    private static bool Matches(string pattern, string name) =>
        FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false);

    private static string Join(string folder, string name) => folder == "" ? name : $"{folder}/{name}";

    private static bool IsLeftOut(string path) =>
        Array.Exists(Leftovers, leftover => Matches(leftover, Path.GetFileName(path)))
        || (Directory.Exists(path) && Array.Exists(Marks, mark => Path.Exists(Path.Combine(path, mark))));

    /// <summary>Follows what is left of the pattern from a file or folder that has matched so far.</summary>
    private void Visit(string name, string[] rest)
    {
        if (rest is [])
        {
            Take(name);
        }
        else if (rest[0] == AnyFolders)
        {
            Visit(name, rest[1..]);
            Children(name).ForEach(child => Visit(Join(name, child), rest));
        }
        else if (HasWildcard(rest[0]))
        {
            Children(name).FindAll(child => Matches(rest[0], child)).ForEach(child => Visit(Join(name, child), rest[1..]));
        }
        else
        {
            Visit(Join(name, rest[0]), rest[1..]);
        }
    }

    /// <summary>Takes a file, or all that is in a folder.</summary>
    private void Take(string name)
    {
        var file = new FileInfo(Path.Combine(_root, name));
        if (!file.Exists)
        {
            Children(name).ForEach(child => Take(Join(name, child)));
            return;
        }

        if (_found.Add(name))
        {
            _bytes += file.Length;
        }

        if (_found.Count > InputLimits.PatternFiles || _bytes > InputLimits.DataBytes)
        {
            var limit = $"{Wording.Number(InputLimits.PatternFiles)} files or {InputLimits.DataBytes >> 20} MiB";
            throw Refusal($"has more than the limit of {limit}; name only what the scripts read");
        }
    }

    private List<string> Children(string name)
    {
        var folder = new DirectoryInfo(Path.Combine(_root, name));
        if (!folder.Exists)
        {
            return [];
        }

        if (LinksToAncestor(folder))
        {
            throw Refusal($"has no end, since {Wording.Quote(name)} links to a folder that holds it");
        }

        var children = new List<string>();
        foreach (var child in folder.EnumerateFileSystemInfos())
        {
            _seen++;
            if (_seen > InputLimits.PatternSearch)
            {
                throw Refusal($"reaches more than the limit of {Wording.Number(InputLimits.PatternSearch)} names; narrow it");
            }

            if (!IsLeftOut(child.FullName))
            {
                children.Add(child.Name);
            }
        }

        return children;
    }

    private static bool LinksToAncestor(DirectoryInfo folder)
    {
        if (folder.LinkTarget is null || folder.ResolveLinkTarget(returnFinalTarget: true) is not { } target)
        {
            return false;
        }

        var prefix = Path.TrimEndingDirectorySeparator(target.FullName) + Path.DirectorySeparatorChar;
        return folder.FullName.StartsWith(prefix, StringComparison.Ordinal);
    }

    private InputException Refusal(string fault) => new(_place, $"{Wording.Quote(_pattern)} {fault}");
}
