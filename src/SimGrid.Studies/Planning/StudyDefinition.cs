using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Splitting;
using SimGrid.Studies.Summarising;

namespace SimGrid.Studies.Planning;

/// <summary>A study whose keys and values have been checked. No data file has been opened and no grid expanded.</summary>
internal sealed class StudyDefinition
{
    private static readonly string[] TopKeys =
    [
        "name", "seed", "replications", "checkpoint_every", "level", "keep", "plugins", "depends", "data", "grid",
        "design", "common", "exclude", FoldReader.OuterKey, "methods", NullValueReader.Key, SummaryReader.Key, "profiles",
    ];

    private static readonly TimeSpan UsualCheckpointEvery = TimeSpan.FromSeconds(60);

    // Zero unless the study is a nested cross-validation.
    private readonly Key _outerKey;

    /// <param name="overridden">Whether a profile or <c>--set</c> was laid over it.</param>
    public StudyDefinition(MapNode study, Catalog catalog, InputFiles inputs, StudyHome? home, bool overridden)
    {
        var problems = new Problems();
        foreach (var entry in study.Without([.. TopKeys, "edition"]).Entries)
        {
            problems.Add(entry.Place, Wording.Unknown("key", entry.Key, TopKeys));
        }

        Inputs = inputs;
        problems.Try(() => CheckEdition(study["edition"]));
        Document = study;
        Name = problems.Try(() => ReadName(study), "");
        Seed = problems.Try(() => study["seed"]?.AsWhole("'seed'", long.MinValue, long.MaxValue), null) ?? 1;
        var checkpointEvery = problems.Try(() => study["checkpoint_every"]?.AsDuration("'checkpoint_every'"), null);
        CheckpointEvery = checkpointEvery ?? UsualCheckpointEvery;

        var scripts = new ScriptSet(home) { Seed = Seed, Warn = inputs.Warn };
        Code = new StudyCode(catalog, inputs, scripts, study[StudyCode.DependsKey]);
        if (!problems.Try(() => Code.LoadPlugins(study["plugins"])))
        {
            // Without them, every model of theirs would be reported as unknown.
            problems.ThrowIfAny();
        }

        Outer = problems.Try(() => FoldReader.ReadOuter(study[FoldReader.OuterKey]), null);
        Methods = problems.Try(new MethodReader(study, Code, Outer, inputs.Warn, problems).Read, []);
        var data = problems.Try(new DataReader(study, Code, inputs, problems).Read, null);
        IComponent?[] components = [data?.Generator, .. Methods.Select(method => method.Model)];
        var summary = study[SummaryReader.Key];
        Summary = problems.Try(() => SummaryReader.Read(summary, Code), null);
        if (summary is not null && Summary is null)
        {
            // Without it, a rule that waits for one of its measures would be reported too.
            problems.ThrowIfAny();
        }

        var reader = new ReplicationsReader([.. components.OfType<IComponent>()], Summary);
        Replications = problems.Try(() => reader.Read(study["replications"], data?.Counts, overridden), new Replications(1));
        if (Outer is not null)
        {
            Replications = problems.Try(() => OuterFolds(study["replications"]), Replications);
            _outerKey =
                Key.Of([FoldReader.OuterKey, $"{Outer.Count}", .. Outer.Describe().Select(part => $"{part.Name} {part.Text}")]);
        }

        Nulls = problems.Try(() => NullValueReader.Read(study[NullValueReader.Key]), null);

        // Both name factors, so a fault in the grid would be reported again in them.
        if (data?.Grid is { } grid)
        {
            Grid = grid;
            Exclusions = new Exclusions(study["exclude"], grid, overridden, problems);
            Common = problems.Try(() => CommonFactors.Read(study["common"], grid, data.Settings, overridden), CommonFactors.None);
        }

        problems.ThrowIfAny();
        Data = data!;
        GeneratorHash = StudyCode.Hash(Data.Generator);
        var parameters = Data.Settings.Select(setting => setting.Parameter).Union(Grid.Factors.Select(each => each.Parameter));
        scripts.ScenarioParameters = [.. parameters.Select(parameter => parameter.Name)];
    }

    /// <summary>The study in the form in which it is stored.</summary>
    public MapNode Document { get; }

    public InputFiles Inputs { get; }

    public StudyCode Code { get; }

    public string Name { get; }

    public long Seed { get; }

    public Replications Replications { get; }

    /// <summary>The folds that are its replications; null unless it is a nested cross-validation.</summary>
    public FoldRule? Outer { get; }

    public NullValues? Nulls { get; }

    /// <summary>Null if it has no script of its own measures.</summary>
    public SummaryCode? Summary { get; }

    public TimeSpan CheckpointEvery { get; }

    public DataDefinition Data { get; }

    /// <summary>Zero unless the generator is a script or a plug-in's.</summary>
    public Key GeneratorHash { get; }

    public Grid Grid { get; } = Grid.Empty;

    public Exclusions Exclusions { get; } = Exclusions.None;

    public CommonFactors Common { get; } = CommonFactors.None;

    public IReadOnlyList<PlannedMethod> Methods { get; }

    /// <summary>The error for a map that lacks a required key, pointing at a misspelling of it if there is one.</summary>
    public static InputException Missing(MapNode map, Place place, string what, params string[] keys)
    {
        if (map.Without(keys).Entries.FirstOrDefault(entry => Wording.Nearest(entry.Key, keys) is not null) is { } typo)
        {
            return new InputException(typo.Place, Wording.Unknown("key", typo.Key, keys));
        }

        return new InputException(place, $"{what} needs '{string.Join("' or '", keys)}'");
    }

    /// <summary>All that is set of the data at a position of the grid.</summary>
    public List<Setting> SettingsAt(int position) => [.. Data.Settings, .. Grid.At(position)];

    /// <summary>The generator's parameters at a position of the grid.</summary>
    public object ParametersAt(int position) => Data.Schema.Create(SettingsAt(position));

    /// <summary>The stream that a scenario's random draws come from.</summary>
    public Key StreamOf(ScenarioEntry scenario) => Common.Names.Count == 0
        ? Keys.Mix(Keys.Mix(scenario.Key, GeneratorHash), FormsAt(scenario.Position))
        : StreamOf(SettingsAt(scenario.Position));

    /// <summary>The stream of a scenario's <c>prepare</c>.</summary>
    /// <param name="taken">The parameters that the function names; null if it takes them all.</param>
    public Key PrepareStream(ScenarioEntry scenario, IReadOnlyList<string>? taken) => Streams.Prepare(taken is null
        ? StreamOf(scenario)
        : StreamOf(SettingsAt(scenario.Position).Where(setting => taken.Contains(setting.Parameter.Name))));

    /// <summary>The key that a scenario is filed under, given the stream that it would have without <c>common</c>.</summary>
    public Key StoreKey(int position, Key own)
    {
        var withDraws = Common.Names.Count == 0 ? own : Keys.Sharing(own, StreamOf(SettingsAt(position)));
        return Keys.Mix(Keys.Mix(withDraws, GeneratorHash), FormsAt(position));
    }

    /// <summary>What a scenario's key has beside its stream and its generator's code.</summary>
    public Key FormsAt(int position) =>
        Keys.Mix(Data.Generator is ScriptGenerator ? Keys.Forms(SettingsAt(position)) : default, _outerKey);

    private static void CheckEdition(Node? node)
    {
        if (node is not null && node.AsWhole("'edition'", 1, int.MaxValue) is var number and not 2)
        {
            var remedy = number == 1
                ? "Delete this line, and see in CHANGELOG.md how scripts now get their data and parameters"
                : "Upgrade SimGrid";
            throw new InputException(node.Place, $"this SimGrid does not read edition {number}. {remedy}");
        }
    }

    // The name becomes a folder's, on any system.
    private static string ReadName(MapNode study)
    {
        var node = study["name"] ?? throw Missing(study, study.Place, "the study", "name");
        var name = node.AsText("'name'");
        return StudyName.IsValid(name) ? name : throw node.Expected("'name'", StudyName.Rule);
    }

    // A number that is given may stop short of the last fold, for a trial.
    private Replications OuterFolds(Node? given)
    {
        var folds = Outer!.Count!.Value * Outer.Repeats;
        if (given is null && Replications.OfRows is null)
        {
            return new Replications(folds);
        }

        return Replications is { Rule: null, OfRows: null } && Replications.Most <= folds
            ? Replications
            : throw new InputException(
                (given ?? Document)
                    .Place, $"the replications of this study are its {folds} outer folds. For more, give 'outer' 'repeats'");
    }

    private Key StreamOf(IEnumerable<Setting> settings) => Data.Generator is { } generator
        ? Streams.Generated(Seed, generator, Common.Others(settings))
        : Streams.FileDraws(Seed, Common.Others(settings));
}
