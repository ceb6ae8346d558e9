using System.Text.Json;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Folders;

/// <summary>The content of <c>manifest.json</c>, which is written for people and their scripts.</summary>
internal sealed record Manifest(
    int FormatVersion,
    string Name,
    int Revision,
    string RevisionId,
    string Build,
    JsonElement Study,
    IReadOnlyDictionary<string, string> Inputs,
    IReadOnlyDictionary<string, string> Data,
    IReadOnlyList<Factor> Factors,
    IReadOnlyList<MethodEntry> Methods,
    IReadOnlyList<Machine> Machines,
    IReadOnlyDictionary<string, string[]> Versions);
