using System.Text.Json;
using SimGrid.Inputs;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Graphs;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;
using SimGrid.Scripts;
using SimGrid.Studies.Summarising;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Planning;

/// <summary>What the command line lays over a study file, in this order.</summary>
public sealed record StudyOverrides
{
    public string? Profile { get; init; }

    /// <summary>Assignments such as <c>data.n=100</c>.</summary>
    public IReadOnlyList<string> Sets { get; init; } = [];

    public string? Replications { get; init; }

    /// <summary>Takes the place of the study file's folder, where a session has written the file somewhere in passing.</summary>
    public StudyHome? Home { get; init; }

    internal static Place ReplicationsPlace { get; } = new("--replications");
}

/// <summary>Turns a study file into a plan, or into an <see cref="InputException"/> that lists what is wrong with it.</summary>
public static class StudyFile
{
    /// <param name="beforeScripts">Called before it waits for interpreters, for a caller that has a use for the time.</param>
    public static Plan Load(string path, Catalog catalog, StudyOverrides? overrides = null, Action? beforeScripts = null)
    {
        overrides ??= new StudyOverrides();
        var source = InputSource.Files(file => Path.Combine(Path.GetDirectoryName(path) ?? "", file));
        var inputs = new InputFiles(source);
        var bytes = TextFile.ReadBytes(path, InputLimits.StudyBytes, new Place("the study file"));
        var text = TextFile.Decode(bytes, path, inputs.Warn);
        var root = YamlReader.ReadFile(text, path).AsMap("a study");
        var plain = root.Without("profiles");
        var profiles = Profiles(root["profiles"]?.AsMap("'profiles'"), plain);
        var chosen = plain;
        if (overrides.Profile is { } name && !profiles.TryGetValue(name, out chosen))
        {
            throw new InputException(new Place(path), Wording.Unknown("profile", name, profiles.Keys));
        }

        chosen = overrides.Sets.Aggregate(chosen, Overlay.Set);
        var overridden = !ReferenceEquals(chosen, plain);
        if (overrides.Replications is { } count)
        {
            var place = StudyOverrides.ReplicationsPlace;
            chosen = Overlay.Merge(
                chosen, new MapNode(place, [new Entry("replications", place, new ScalarNode(place, count))]));
        }

        RefuseLostColumns(plain, chosen);
        var depends = new Depends(path);
        var home = overrides.Home ?? StudyHome.Of(path);
        var study = new StudyDefinition(depends.WriteOut(chosen), catalog, inputs, home, overridden);
        foreach (var profile in profiles.Where(profile => profile.Key != overrides.Profile))
        {
            // A typo should surface now, not on the day that profile is first used.
            RefuseLostColumns(plain, profile.Value);
            var other = depends.WriteOut(profile.Value);
            _ = new StudyDefinition(other, catalog, new InputFiles(source), home: null, overridden: true);
        }

        if (study.Code.Scripts.All.Count > 0)
        {
            beforeScripts?.Invoke();
        }

        return new Planner(study).Build();
    }

    /// <summary>Plans a study again from <see cref="Plan.Resolved"/> and stored copies of its files.</summary>
    public static Plan Restore(JsonElement resolved, Place place, Catalog catalog, InputSource source, StudyHome? home) =>
        new Planner(Stored(Document(resolved, place), catalog, source, home), isStored: true).Build();

    /// <summary>Reads a stored study as far as a summary's script needs it. This starts no interpreter.</summary>
    public static SummarisedStudy ForSummaries(
        JsonElement resolved, Place place, Catalog catalog, InputSource source, StudyHome? home, bool isBeforeFormat3) =>
        new(Stored(WithoutTunings(Document(resolved, place)), catalog, source, home), isBeforeFormat3);

    /// <summary>The shapes of a stored study's regions, if it has any. This runs none of its code.</summary>
    public static List<Shape> Shapes(JsonElement resolved, Func<string, byte[]> bytes)
    {
        var data = Document(resolved, default)["data"] as MapNode;
        var name = Text("shapes") ?? Text("graph");
        var id = Text("graph_id") ?? Text("region");
        if (Text("file") is null || name is null || id is null || !ShapeFiles.Reads(name))
        {
            return [];
        }

        var encoding = Text("encoding") is { } named ? TextFile.Named(named) : null;
        return ShapeFiles.Read(name, new Place(name), bytes, id, encoding);

        string? Text(string key) => (data?[key] as ScalarNode)?.Text;
    }

    private static MapNode Document(JsonElement resolved, Place place) => NodeJson.Read(resolved, place).AsMap("a study");

    private static StudyDefinition Stored(MapNode document, Catalog catalog, InputSource source, StudyHome? home) =>
        new(document, catalog, new InputFiles(source), home, overridden: true);

    // A summary has no use for them, and one that was stored by an earlier SimGrid may be refused today.
    private static MapNode WithoutTunings(MapNode study)
    {
        var methods = study["methods"]!.AsMap("'methods'");
        return study.With("methods", methods with { Entries = [.. methods.Entries.Select(Untuned)] });

        static Entry Untuned(Entry method) => method.Value is MapNode keys
            ? method with { Value = keys with { Entries = [.. keys.Entries.Where(key => !TuningReader.IsTuned(key))] } }
            : method;
    }

    // Keys merge into crossed factors but replace rows, whose other columns would fall back to their defaults unnoticed.
    private static void RefuseLostColumns(MapNode plain, MapNode changed)
    {
        if (plain["grid"] is not ListNode rows || changed["grid"] is not MapNode factors || changed["design"] is not null)
        {
            return;
        }

        var columns = rows.Values.OfType<MapNode>().SelectMany(row => row.Entries).Select(entry => entry.Key);
        var kept = factors.Entries.Concat((changed["data"] as MapNode)?.Entries ?? []).Select(entry => entry.Key);
        if (columns.Except(kept).FirstOrDefault() is { } lost)
        {
            throw new InputException(
                factors.Place,
                $"'grid' is a list of rows, so this replaces them all and leaves {Wording.Quote(lost)} unset. "
                + "Give whole rows, or choose among them with --only or 'exclude'");
        }
    }

    // Each is the whole study, with the profile laid over it.
    private static Dictionary<string, MapNode> Profiles(MapNode? profiles, MapNode plain)
    {
        if (profiles?.Entries.Count > Limits.Profiles)
        {
            throw new InputException(profiles.Place, $"the study has more than the limit of {Limits.Profiles} profiles");
        }

        return (profiles?.Entries ?? []).ToDictionary(
            entry => entry.Key, entry => Overlay.Merge(plain, entry.Value.AsMap($"profile {Wording.Quote(entry.Key)}")));
    }
}
