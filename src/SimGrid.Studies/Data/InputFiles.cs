using System.Security.Cryptography;
using SimGrid.Studies.Data;
using SimGrid.Studies.Documents;

namespace SimGrid.Studies;

/// <summary>A file that a study reads: its name as the study spells it, and the very bytes that were used.</summary>
public sealed record InputFile(string Name, byte[] Content)
{
    public string Sha256 { get; } = Convert.ToHexStringLower(SHA256.HashData(Content));
}

/// <summary>Reads each of a study's files once.</summary>
internal sealed class InputFiles(InputSource source)
{
    private readonly OrderedDictionary<string, (InputFile File, CsvTable Table)> _read = [];

    public IReadOnlyList<InputFile> Files => [.. _read.Values.Select(entry => entry.File)];

    public CsvTable Table(string name, Place place)
    {
        if (!_read.TryGetValue(name, out var entry))
        {
            var (path, bytes) = (source.Locate(name), source.Read(name, place));
            _read[name] = entry = (new InputFile(name, bytes), new CsvTable(TextFile.Decode(bytes, path), path));
        }

        return entry.Table;
    }
}
