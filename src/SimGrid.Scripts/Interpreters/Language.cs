using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Interpreters;

/// <summary>A language that scripts can be written in, and how its interpreter is started.</summary>
/// <param name="Variable">Names the interpreter, for one that is not the first on the path.</param>
/// <param name="Host">The resource that loads a script and answers calls.</param>
/// <param name="SeedWords">How many 32-bit words fill its generator's state.</param>
public sealed record Language(
    string Name, string Extension, string Variable, string[] Programs, string[] Options, string Host, int SeedWords)
{
    public static IReadOnlyList<Language> All { get; } =
    [
        new("R", ".r", "SIMGRID_RSCRIPT", ["Rscript"], ["--no-init-file"], "host.R",
            624) { Write = RWriter.Write, Read = RReader.Read },
        new("Python", ".py", "SIMGRID_PYTHON", ["python3", "python"], ["-B", "-u"], "host.py",
            8) { Write = Wire.Write, Read = Wire.Read },
    ];

    public required Action<ScriptValue, BinaryWriter> Write { get; init; }

    public required Func<byte[], ScriptValue> Read { get; init; }

    /// <summary>The interpreter's full path; null if there is none.</summary>
    public string? Program => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } chosen
        ? File.Exists(chosen) ? Path.GetFullPath(chosen) : OnPath(chosen)
        : Programs.Select(OnPath).FirstOrDefault(path => path is not null);

    public static string? OnPath(string program) => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.GetFullPath(Path.Combine(folder, program + (OperatingSystem.IsWindows() ? ".exe" : ""))))
        .FirstOrDefault(File.Exists);
}
