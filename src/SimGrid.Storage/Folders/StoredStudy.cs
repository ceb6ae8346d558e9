using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Folders;

/// <summary>One form of a study, as a folder or a cluster keeps it.</summary>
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
            FormatVersion = FolderFormat.Version,
            KeepsGoing = keepsGoing,
        };
    }

    /// <summary>Whether it has a script or a plug-in. Format 1 stored no home, so the study file is asked too.</summary>
    public bool HasCode() =>
        (Home ?? SummaryHome) is not null || Resolved.TryGetProperty("plugins", out _) || HasScript(Resolved);

    /// <summary>Which fits it asks for, given those that a ledger has.</summary>
    public Extent ExtentIn(ILedgerFits ledger, SummaryErrorEstimator? estimator = null) =>
        new(Layout, ledger) { SetsAside = !KeepsGoing, Estimator = estimator };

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

    /// <summary>Whether it is the same study, whatever options each was run with.</summary>
    internal bool HasFormOf(StoredStudy other) => IsSameStudyAs(other with { Only = Only, KeepsGoing = KeepsGoing });

    /// <summary>A short hash of the study file and the files that it reads.</summary>
    internal string Digest() => Key.Of([CompactText(), .. Inputs.Values.Order(StringComparer.Ordinal)]).ToString()[..12];

    /// <summary>The study file as text that is the same before and after a ledger has stored it with indentation.</summary>
    internal string CompactText() => JsonObject.Create(Resolved)!.ToJsonString();

    /// <summary>The form in which both ledgers hold it, and a head sends it.</summary>
    public (string Description, byte[] Scenarios) Pack() =>
        (JsonSerializer.Serialize(this, FolderJson.Default.StoredStudy), LedgerSchema.Pack(Layout.Scenarios));

    public static StoredStudy Unpack(string description, byte[] scenarios)
    {
        var study = Migrated(JsonNode.Parse(description) as JsonObject ?? throw new JsonException())
            .Deserialize(FolderJson.Default.StoredStudy)!;
        var layout = study.Layout with { Scenarios = LedgerSchema.Unpack(scenarios) };
        return study with { Layout = layout };
    }

    // Format 1, and format 2 where its edition is the first, ran every fit of a method that always failed, and
    // seeded some of a script's generators in another way.
    private static JsonObject Migrated(JsonObject stored)
    {
        if (stored["format_version"] is null || stored["edition"]?.ToString() is "First" or "0")
        {
            stored["keeps_going"] = true;
            (stored["resolved"] as JsonObject)?.Remove("edition");
            stored["layout"]!["had_other_seeding"] = true;
        }

        return stored;
    }

    private static bool HasScript(JsonElement value) =>
        value.ValueKind == JsonValueKind.Object
        && value.EnumerateObject().Any(entry => entry.Name == "script" || HasScript(entry.Value));

    private static bool HaveSameKeys(StudyLayout one, StudyLayout other) =>
        one.Scenarios.SequenceEqual(other.Scenarios)
        && one.Methods.Select(method => method.StoreKey).SequenceEqual(other.Methods.Select(method => method.StoreKey));

    private static string Bare(StoredStudy study)
    {
        var layout = study.Layout with { HadOtherSeeding = false };
        return (study with { Layout = layout, Home = null, SummaryHome = null, FormatVersion = 0 }).Pack().Description;
    }
}
