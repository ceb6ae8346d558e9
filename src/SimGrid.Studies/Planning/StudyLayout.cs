using System.Globalization;
using System.Text.Json.Serialization;
using SimGrid.Studies.Measuring;

namespace SimGrid.Studies.Planning;

/// <summary>A scenario: its position in the crossing of the factors, and the key of its data.</summary>
public readonly record struct ScenarioEntry(int Position, Key Key);

/// <summary>A method as tables know it.</summary>
/// <param name="Key">The stream of its fits.</param>
/// <param name="StoreKey">Files its fits.</param>
/// <param name="Settings">What the keys were made from, to tell the user what changed.</param>
public sealed record MethodEntry(
    string Label, Key Key, Key StoreKey, IReadOnlyDictionary<string, string> Settings, TimeSpan? Timeout)
{
    public const double UsualLevel = 0.95;

    /// <summary>The level of its intervals.</summary>
    public double IntervalLevel()
    {
        var isNumber = double.TryParse(Settings.GetValueOrDefault("level"), CultureInfo.InvariantCulture, out var level);
        return isNumber && level is > 0 and < 1 ? level : UsualLevel;
    }

    public bool Outlasts(MethodEntry other) => (Timeout ?? TimeSpan.MaxValue) > (other.Timeout ?? TimeSpan.MaxValue);
}

/// <summary>A scenario's data with a method: what the ledger files a run of replications under.</summary>
public readonly record struct Cell(Key Scenario, Key Method);

/// <summary>
/// The labels and keys of a study: all that is needed to read its results. A results folder keeps it, so that tables
/// can be made without the study's files or models.
/// </summary>
public sealed record StudyLayout(
    string Name,
    int Replications,
    IReadOnlyList<Factor> Factors,
    IReadOnlyList<MethodEntry> Methods,
    IReadOnlyDictionary<string, string> DataSettings)
{
    /// <summary>The label of the one scenario of a study with no grid.</summary>
    public const string OnlyScenario = "base";

    /// <summary>With a rule, <see cref="Replications"/> is the most that a scenario gets.</summary>
    public StoppingRule? Until { get; init; }

    /// <summary>What <c>power</c> tests; null if the study leaves it at 0.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public NullValues? Nulls { get; init; }

    /// <summary>For a design of rows, each row's levels of the first factors. Any others are crossed with them.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<int[]>? Rows { get; init; }

    /// <summary>Each row's replications, if the design has them. <see cref="Replications"/> is then the most.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<int>? RowReplications { get; init; }

    /// <summary>The factors whose levels share their random draws, so that they are not independent; null if none do.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Common { get; init; }

    /// <summary>
    /// What its scenarios' keys have beside their streams. Zero for a built-in generator or a file, and before format 3, where a
    /// key was its own stream.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Key GeneratorHash { get; init; }

    /// <summary>It was stored by hosts that may have given its scripts other numbers from the same streams.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HadOtherSeeding { get; init; }

    [JsonIgnore]
    public IReadOnlyList<ScenarioEntry> Scenarios { get; init; } = [];

    /// <summary>Whether scenarios may have fewer replications than <see cref="Replications"/>.</summary>
    [JsonIgnore]
    public bool SizesVary => Until is not null || RowReplications is not null;

    /// <summary>Whether its replications are the outer folds of a nested cross-validation.</summary>
    [JsonIgnore]
    public bool IsNested => DataSettings.ContainsKey(Splitting.FoldReader.OuterFolds);

    /// <summary>The replications of a scenario, unless a rule stops it sooner.</summary>
    public int MostReplications(int scenario)
    {
        if (RowReplications is null)
        {
            return Replications;
        }

        var perRow = Factors.Skip(Rows![0].Length).Aggregate(1, (size, factor) => size * factor.Levels.Count);
        return RowReplications[Scenarios[scenario].Position / perRow];
    }

    public string Label(int scenario) => Factors.Count == 0 ? OnlyScenario : Factor.Label(Factors, Levels(scenario));

    /// <summary>The index of each factor's level in a scenario.</summary>
    public int[] Levels(int scenario) => Factor.LevelsAt(Factors, Rows, Scenarios[scenario].Position);

    /// <summary>Each factor's typed value in a scenario.</summary>
    public object?[] Values(int scenario) => [.. Factors.Zip(Levels(scenario), (factor, level) => factor.Value(level))];

    /// <summary>The common factors whose levels are pooled when only these factors are kept apart.</summary>
    public List<string> CommonBeyond(IReadOnlyCollection<string> apart)
    {
        var pooled = Factors.Where(factor => factor.Levels.Count > 1 && !apart.Contains(factor.Name));
        return [.. pooled.Select(factor => factor.Name).Intersect(Common ?? [])];
    }

    public Cell Cell(int scenario, int method) => new(Scenarios[scenario].Key, Methods[method].StoreKey);

    /// <summary>Names a fit by its seed, its parameters' values and its replication, whatever code made it.</summary>
    public Key FitKey(int scenario, int method, int replication) =>
        Keys.Fit(Keys.Data(Keys.Mix(Scenarios[scenario].Key, GeneratorHash), replication), Methods[method].Key);
}
