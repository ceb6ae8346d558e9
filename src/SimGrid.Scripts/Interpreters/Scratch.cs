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

    /// <summary>Stands for the study file's folder. It is deep enough that no file's name can climb out of the scratch.</summary>
    public string FolderOf(Script script)
    {
        var climbs = script.Files.Max(file => file.Name.Split('/', '\\').Count(part => part == ".."));
        return Path.Combine([Root, "scripts", $"{script.Number}", .. Enumerable.Repeat("_", climbs)]);
    }

    /// <summary>Returns the script's folder.</summary>
    public string Unpack(Script script)
    {
        var folder = FolderOf(script);
        Directory.CreateDirectory(folder);
        foreach (var (name, content) in script.Copies)
        {
            using var file = Create(Path.Combine(folder, name));
            file.Write(content);
        }

        return folder;
    }

    /// <summary>A message without the paths that differ from one interpreter to the next.</summary>
    public string Hide(string text, Script script) => text
        .Replace(FolderOf(script) + Path.DirectorySeparatorChar, "", StringComparison.Ordinal)
        .Replace(Root + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);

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

    private static FileStream Create(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return File.Create(path);
    }
}
