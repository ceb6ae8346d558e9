using System.Security.Cryptography;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;

namespace SimGrid.Inputs;

/// <summary>A file that a study reads: its name as the study spells it, and the very bytes that were used.</summary>
public sealed record InputFile(string Name, byte[] Content)
{
    public string Sha256 { get; } = Convert.ToHexStringLower(SHA256.HashData(Content));
}

/// <summary>Reads each of a study's files once, and gathers the warnings about them.</summary>
public sealed class InputFiles(InputSource source)
{
    private readonly OrderedDictionary<string, InputFile> _files = [];
    private readonly Dictionary<string, UserTable> _tables = [];
    private readonly List<Problem> _warnings = [];

    public IReadOnlyList<InputFile> Files => [.. _files.Values];

    public IReadOnlyList<Problem> Warnings => [.. _warnings.Distinct()];

    public void Warn(Problem warning) => _warnings.Add(warning);

    /// <summary>The path that messages show.</summary>
    internal string Locate(string name) => source.Locate(name);

    public InputFile Read(string name, Place place) => _files.GetOrAdd(name, () => new InputFile(name, source.Read(name, place)));

    internal UserTable Table(string name, Place place, TableOptions options)
    {
        string?[] parts = [name, options.Sheet, $"{options.DecimalMark}", options.Encoding?.WebName, .. options.Expected];
        return _tables.GetOrAdd(string.Join('\0', parts), () => TableFile.Read(Read(name, place).Content, Locate(name), options));
    }
}
