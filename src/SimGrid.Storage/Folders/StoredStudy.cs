using System.Text.Json;
using System.Text.Json.Serialization;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Folders;

/// <summary>The study that a folder last ran.</summary>
/// <param name="Resolved">The study file, with its profile and overrides applied.</param>
/// <param name="Inputs">The SHA-256 of each file it reads, by the name it gives the file.</param>
/// <param name="Only">The <c>--only</c> conditions of that run.</param>
public sealed record StoredStudy(
    StudyLayout Layout, JsonElement Resolved, IReadOnlyDictionary<string, string> Inputs, IReadOnlyList<string> Only)
{
    public static StoredStudy Of(Plan plan, IReadOnlyList<string> only) => new(
        plan.Layout, JsonElement.Parse(plan.Resolved.ToJsonString()),
        plan.Inputs.ToDictionary(file => file.Name, file => file.Sha256), only);

    /// <summary>The form in which both ledgers hold it.</summary>
    internal (string Description, byte[] Scenarios) Pack() =>
        (JsonSerializer.Serialize(this, FolderJson.Default.StoredStudy), LedgerSchema.Pack(Layout.Scenarios));

    internal static StoredStudy Unpack(string description, byte[] scenarios) =>
        JsonSerializer.Deserialize(description, FolderJson.Default.StoredStudy) is { } study
            ? study with { Layout = study.Layout with { Scenarios = LedgerSchema.Unpack(scenarios) } }
            : throw new JsonException();
}

/// <summary>What only a running process knows.</summary>
public sealed record LiveProgress(int Running, double? SecondsLeft);

/// <summary>The content of <c>manifest.json</c>, which is written for people and their scripts.</summary>
internal sealed record Manifest(
    int FormatVersion,
    string Name,
    string Build,
    JsonElement Study,
    IReadOnlyDictionary<string, string> Inputs,
    IReadOnlyDictionary<string, string> Data,
    IReadOnlyList<Factor> Factors,
    IReadOnlyList<MethodEntry> Methods,
    IReadOnlyList<Machine> Machines);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, UseStringEnumConverter = true, WriteIndented = true)]
[JsonSerializable(typeof(StoredStudy))]
[JsonSerializable(typeof(Manifest))]
[JsonSerializable(typeof(LiveProgress))]
internal sealed partial class FolderJson : JsonSerializerContext;
