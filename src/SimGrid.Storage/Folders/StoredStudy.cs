using System.Text.Json;
using System.Text.Json.Serialization;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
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

    /// <summary>Where the original of its summary script is; null if it has no such script.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StudyHome? SummaryHome { get; init; }

    /// <summary>Unset in format 1, which knew only the first.</summary>
    public Edition Edition { get; init; }

    /// <summary>That of the program which stored it. Unset in format 1.</summary>
    public int FormatVersion { get; init; }

    /// <summary>That run had <c>--keep-going</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool KeepsGoing { get; init; }

    public static StoredStudy Of(Plan plan, IReadOnlyList<string> only, bool keepsGoing = false)
    {
        var resolved = JsonElement.Parse(plan.Resolved.ToJsonString());
        var inputs = plan.Inputs.ToDictionary(file => file.Name, file => file.Sha256);
        return new StoredStudy(plan.Layout, resolved, inputs, only)
        {
            Home = plan.Home,
            SummaryHome = plan.ForSummaries is { Code: not null } summarised ? summarised.Home : null,
            Edition = plan.Edition,
            FormatVersion = FolderFormat.Version,
            KeepsGoing = keepsGoing,
        };
    }

    /// <summary>Which fits it asks for, given those that a ledger has.</summary>
    public Extent ExtentIn(ILedgerFits ledger, Judge? judge = null) =>
        new(Layout, ledger) { SetsAside = Edition >= Edition.Second && !KeepsGoing, Judge = judge };

    /// <summary>Plans it again on a worker, and makes sure that this build files its results under the same keys.</summary>
    /// <param name="read">Gives one of its files by name.</param>
    public Plan Restore(Catalog catalog, Func<string, byte[]> read)
    {
        var place = new Place(Layout.Name);
        var copies = new InputSource(name => name, (name, _) => read(name));
        var plan = StudyFile.Restore(Resolved, place, catalog, copies, Home ?? SummaryHome);
        if (!HaveSameKeys(plan.Layout, Layout))
        {
            plan.Dispose();
            throw new InputException(place, "it was submitted with other versions of its models; cancel it and run it again");
        }

        return plan;
    }

    /// <summary>Whether it asks for the same fits, whichever folder it came from and whichever program stored it.</summary>
    internal bool IsSameStudyAs(StoredStudy other) =>
        Bare(this) == Bare(other) && Layout.Scenarios.SequenceEqual(other.Layout.Scenarios);

    /// <summary>The form in which both ledgers hold it, and a head sends it.</summary>
    public (string Description, byte[] Scenarios) Pack() =>
        (JsonSerializer.Serialize(this, FolderJson.Default.StoredStudy), LedgerSchema.Pack(Layout.Scenarios));

    public static StoredStudy Unpack(string description, byte[] scenarios)
    {
        var study = JsonSerializer.Deserialize(description, FolderJson.Default.StoredStudy) ?? throw new JsonException();
        var layout = study.Layout with { Scenarios = LedgerSchema.Unpack(scenarios) };
        return study with { Layout = layout };
    }

    private static bool HaveSameKeys(StudyLayout one, StudyLayout other) =>
        one.Scenarios.SequenceEqual(other.Scenarios)
        && one.Methods.Select(method => method.StoreKey).SequenceEqual(other.Methods.Select(method => method.StoreKey));

    // The edition is in the resolved study too.
    private static string Bare(StoredStudy study) =>
        (study with { Home = null, SummaryHome = null, Edition = Edition.First, FormatVersion = 0 }).Pack().Description;
}
