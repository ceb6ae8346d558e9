namespace SimGrid.Studies;

/// <summary>The sizes past which input is refused at once, before it can exhaust memory or patience.</summary>
public static class Limits
{
    public const int StudyBytes = 1 << 20;
    public const int StudyDepth = 32;

    /// <summary>Keys and values in a study file, with aliases expanded.</summary>
    public const int StudyValues = 100_000;

    public const int DataBytes = 512 << 20;

    /// <summary>Cells of a table, which a compressed file can hold many of.</summary>
    public const int TableCells = 200_000_000;

    public const int TableColumns = 20_000;

    /// <summary>Bytes of a table once it is unpacked.</summary>
    public const int TableBytes = 1 << 30;

    /// <summary>Streets or polygons that meet at one point, which all become neighbours.</summary>
    public const int AtAJunction = 1_000;

    public const int Edges = 20_000_000;

    /// <summary>Bytes of one answer of a script.</summary>
    public const int ScriptBytes = 1 << 30;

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

    public const int CheckpointBytes = 900 << 20;

    /// <summary>Elements of a simulated target that are stored without <c>keep: all</c>.</summary>
    public const int StoredElements = 1_000;
}
