namespace SimGrid.Inputs;

/// <summary>The sizes past which a file is refused at once, before it can exhaust memory or limit.</summary>
public static class InputLimits
{
    public const int StudyBytes = 64 << 20;
    internal const int StudyDepth = 32;

    /// <summary>Keys and values in a study file, with aliases expanded.</summary>
    internal const int StudyValues = 5_000_000;

    /// <summary>Those among them that aliases add.</summary>
    internal const int AliasedValues = 100_000;

    internal const int DataBytes = 512 << 20;

    /// <summary>Files that one folder or pattern may stand for. Together they may have <see cref="DataBytes"/>.</summary>
    internal const int PatternFiles = 2_000;

    /// <summary>Files and folders that are looked at to find them.</summary>
    internal const int PatternSearch = 100_000;

    /// <summary>Cells of a table, which a compressed file can hold many of.</summary>
    internal const int TableCells = 200_000_000;

    internal const int TableColumns = 20_000;

    /// <summary>Bytes of a table once it is unpacked.</summary>
    internal const int TableBytes = 1 << 30;

    /// <summary>Streets or polygons that meet at one point, which all become neighbours.</summary>
    internal const int AtAJunction = 1_000;

    internal const int Edges = 20_000_000;
}
