using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Interpreters;

/// <summary>A language that scripts can be written in, and how its interpreter is started.</summary>
/// <param name="Variable">Names the interpreter, for one that is not the first on the path.</param>
public sealed record Language(string Name, string Extension, string Variable, string[] Programs)
{
    /// <summary>Names the language of the session that started the program, if one did.</summary>
    public const string SessionVariable = "SIMGRID_SESSION";

    public static Language R { get; } = new("R", ".r", "SIMGRID_RSCRIPT", ["Rscript"])
    {
        Host = "host.R",
        FirstIndex = 1,
        SavedExtension = "rds",
        Write = RWriter.Write,
        Read = RReader.Read,
    };

    public static Language Python { get; } = new("Python", ".py", "SIMGRID_PYTHON", ["python3", "python"])
    {
        Host = "host.py",
        SavedExtension = "pickle",
        Write = Wire.Write,
        Read = Wire.Read,
    };

    public static IReadOnlyList<Language> All { get; } = [R, Python];

    /// <summary>The interpreter's full path; null if there is none.</summary>
    public string? Program => ProgramSearch.Here.Find(this);

    /// <summary>The file that loads scripts and answers calls.</summary>
    internal string Host { get; private init; } = "";

    internal int FirstIndex { get; private init; }

    internal string SavedExtension { get; private init; } = "";

    internal Action<ScriptValue, BinaryWriter> Write { get; private init; } = null!;

    internal Func<ReadOnlyMemory<byte>, ScriptValue> Read { get; private init; } = null!;

    /// <summary>That of a file, by its extension; null if it is neither's.</summary>
    public static Language? Of(string file) =>
        All.FirstOrDefault(each => each.Extension.Equals(Path.GetExtension(file), StringComparison.OrdinalIgnoreCase));

    public static string? OnPath(string program) => ProgramSearch.Here.OnPath([program]);
}
