namespace SimGrid.Studies;

/// <summary>The sizes past which a study is refused at once, before it can exhaust memory or limit.</summary>
public static class Limits
{
    public const int Profiles = 100;
    public const int Exclusions = 1_000;
    public const int Scenarios = 1_000_000;

    /// <summary>Scenarios of a study on a user's file, whose data sets are all held in memory.</summary>
    public const int FileScenarios = 1_000;

    public const int Methods = 1_000;

    /// <summary>Scenarios times methods.</summary>
    public const int Cells = 2_000_000;

    public const int Fits = 1_000_000_000;

    /// <summary>Candidates times repeats times folds, for one tuned fit.</summary>
    public const int TuningFits = 100_000;

    public const int Folds = 10_000;

    public const int EgoEvaluations = 200;

    public const int CheckpointBytes = 900 << 20;

    /// <summary>Elements of a simulated target that are stored without <c>keep: all</c>.</summary>
    public const int StoredElements = 1_000;
}
