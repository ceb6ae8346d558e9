namespace SimGrid.Scripts.Interpreters;

/// <summary>An interpreter's own folder: the host's code, its temporary files, and a copy of each script's files.</summary>
internal sealed class Scratch : IDisposable
{
    public Scratch(Language language)
    {
        Directory.CreateDirectory(Temporary);
        var assembly = typeof(Scratch).Assembly;
        var prefix = $"Hosts/{language.Name}/";
        foreach (var resource in assembly.GetManifestResourceNames())
        {
            if (resource.StartsWith(prefix, StringComparison.Ordinal))
            {
                using var file = Create(Path.Combine(Host, resource[prefix.Length..]));
                assembly.GetManifestResourceStream(resource)!.CopyTo(file);
            }
        }
    }

    public string Root { get; } = Directory.CreateTempSubdirectory("simgrid-script-").FullName;

    public string Host => Path.Combine(Root, "host");

    public string Temporary => Path.Combine(Root, "tmp");

    /// <summary>Stands for the study file's folder.</summary>
    public string FolderOf(Script script) => script.FolderUnder(RootOf(script));

    /// <summary>Returns the script's folder.</summary>
    public string Unpack(Script script) => script.CopyUnder(RootOf(script));

    /// <summary>A message without the paths that differ from one interpreter to the next.</summary>
    public string Hide(string text, Script script) => Without(Without(text, FolderOf(script)), Root);

    public void Dispose()
    {
        try
        {
            Directory.Delete(Root, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The interpreter's watcher has got there first.
        }
    }

    // On Windows, R writes paths with either separator.
    private static string Without(string text, string folder)
    {
        var prefix = folder + Path.DirectorySeparatorChar;
        return text
            .Replace(prefix, "", StringComparison.Ordinal)
            .Replace(prefix.Replace(Path.DirectorySeparatorChar, '/'), "", StringComparison.Ordinal);
    }

    // It is deep enough to hold copies of the files that a session's functions read from above their working directory.
    private string RootOf(Script script) => Path.Combine(Root, "scripts", $"{script.Number}", "_", "_", "_", "_");

    private static FileStream Create(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return File.Create(path);
    }
}
