using System.Text.Json;
using SimGrid.Scripts;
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
    /// <summary>Where its scripts' interpreters start.</summary>
    public StudyHome? Home { get; init; }

    public static StoredStudy Of(Plan plan, IReadOnlyList<string> only)
    {
        var resolved = JsonElement.Parse(plan.Resolved.ToJsonString());
        var inputs = plan.Inputs.ToDictionary(file => file.Name, file => file.Sha256);
        return new StoredStudy(plan.Layout, resolved, inputs, only) { Home = plan.Home };
    }

    /// <summary>The form in which both ledgers hold it.</summary>
    internal (string Description, byte[] Scenarios) Pack() =>
        (JsonSerializer.Serialize(this, FolderJson.Default.StoredStudy), LedgerSchema.Pack(Layout.Scenarios));

    internal static StoredStudy Unpack(string description, byte[] scenarios)
    {
        var study = JsonSerializer.Deserialize(description, FolderJson.Default.StoredStudy) ?? throw new JsonException();
        var layout = study.Layout with { Scenarios = LedgerSchema.Unpack(scenarios) };
        return study with { Layout = layout };
    }
}
