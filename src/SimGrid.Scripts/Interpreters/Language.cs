using System.Runtime.InteropServices;
using SimGrid.Numerics.Random;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Interpreters;

/// <summary>A language that scripts can be written in, and how its interpreter is started.</summary>
/// <param name="Variable">Names the interpreter, for one that is not the first on the path.</param>
public sealed record Language(string Name, string Extension, string Variable, string[] Programs)
{
    public static Language R { get; } = new("R", ".r", "SIMGRID_RSCRIPT", ["Rscript"])
    {
        Host = "host.R",
        SavedExtension = "rds",
        Write = RWriter.Write,
        Read = RReader.Read,

        // A whole .Random.seed: the default kinds, the twister's position, and its state.
        SeedHead = [10403, 624],
        SeedWords = 624,
    };

    public static Language Python { get; } = new("Python", ".py", "SIMGRID_PYTHON", ["python3", "python"])
    {
        Host = "host.py",
        SavedExtension = "pickle",
        Write = Wire.Write,
        Read = Wire.Read,
        SeedHead = [],
        SeedWords = 8,
    };

    public static IReadOnlyList<Language> All { get; } = [R, Python];

    /// <summary>The interpreter's full path; null if there is none.</summary>
    public string? Program
    {
        get
        {
            if (Environment.GetEnvironmentVariable(Variable) is not { Length: > 0 } chosen)
            {
                return Programs.Select(OnPath).FirstOrDefault(path => path is not null);
            }

            return File.Exists(chosen) ? Path.GetFullPath(chosen) : OnPath(chosen);
        }
    }

    /// <summary>The file that loads scripts and answers calls.</summary>
    internal string Host { get; private init; } = "";

    internal string SavedExtension { get; private init; } = "";

    internal Action<ScriptValue, BinaryWriter> Write { get; private init; } = null!;

    internal Func<ReadOnlyMemory<byte>, ScriptValue> Read { get; private init; } = null!;

    private int[] SeedHead { get; init; } = [];

    private int SeedWords { get; init; }

    public static string? OnPath(string program)
    {
        var file = program + (OperatingSystem.IsWindows() ? ".exe" : "");
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return folders.Select(folder => Path.GetFullPath(Path.Combine(folder, file))).FirstOrDefault(File.Exists);
    }

    /// <summary>The state that a call with this key starts from. Stored results depend on every bit of it.</summary>
    internal ScriptValue Seed(UInt128 key)
    {
        var random = new RandomStream(key);
        var bytes = GC.AllocateUninitializedArray<byte>((SeedHead.Length + SeedWords) * sizeof(int));
        var words = MemoryMarshal.Cast<byte, int>(bytes.AsSpan());
        SeedHead.CopyTo(words);
        foreach (ref var word in words[SeedHead.Length..])
        {
            // R's missing integer is the one 32-bit value left out.
            word = Math.Max(-int.MaxValue, (int)(random.NextBits() >> 32));
        }

        return new ScriptValue(ValueKind.Seed, []) { Bytes = bytes };
    }
}
