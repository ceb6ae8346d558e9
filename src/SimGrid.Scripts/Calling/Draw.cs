using SimGrid.Core;
using SimGrid.Scripts.Data;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Calling;

/// <summary>One replication's data: here as a table, in an interpreter as they were returned, or both.</summary>
public sealed class Draw(int replication, UInt128 seed)
{
    public int Replication => replication;

    /// <summary>The truth and the warnings; and if it <see cref="HasTable"/>, the data. Null if the generator failed.</summary>
    public Sample? Sample { get; set; }

    public bool HasTable { get; set; }

    /// <summary>Why the data are no table, if they were asked for as one.</summary>
    public string? TableFault { get; internal set; }

    /// <summary>Of data that an interpreter holds, if they were asked for.</summary>
    public FoldRows? Rows { get; internal set; }

    /// <summary>Why they cannot be split into folds, if that was asked.</summary>
    public string? RowsFault { get; internal set; }

    /// <summary>In a nested cross-validation, the fold that this replication is, and the ids of its held-out rows.</summary>
    public (Split Split, IReadOnlyList<string> HeldLabels)? Outer { get; init; }

    public CallFailure? Failure { get; set; }

    /// <summary>What a generator in R told with <c>message()</c>.</summary>
    public IReadOnlyList<string> Messages { get; internal set; } = [];

    /// <summary>They are a file's, and the same in every replication.</summary>
    public bool IsConstant { get; init; }

    /// <summary>The time that a script took to generate them.</summary>
    public double Seconds { get; internal set; }

    /// <summary>Null unless it was asked for.</summary>
    public Sketch? Sketch { get; internal set; }

    /// <summary>All that the generator returned, if that was asked for.</summary>
    public SavedObject? Saved { get; internal set; }

    /// <summary>Its interpreter had generated others before.</summary>
    public bool FollowsOthers { get; internal set; }

    public Provenance Provenance { get; internal set; } = Provenance.None;

    internal UInt128 Seed => seed;

    /// <summary>As a script returned it.</summary>
    internal ScriptValue? Truth { get; set; }

    internal bool HasHoldout { get; set; }

    /// <summary>The distinct responses of its fitted and held-out rows, in order, if those are a few whole numbers.</summary>
    public IReadOnlyList<double> NumberedClasses { get; internal set; } = [];

    /// <summary>The <see cref="Interpreter.Holding"/> that they are part of, and their place in it.</summary>
    internal object? Holding { get; set; }

    internal int Slot { get; set; }
}

/// <summary>Enough of a data set to tell it from another.</summary>
/// <param name="Draws">Stands for where the random generators stood after it was made.</param>
/// <param name="Bytes">Roughly its size, up to a few thousand numbers.</param>
/// <param name="IsRandom">Random numbers were drawn for it.</param>
public readonly record struct Sketch(UInt128 Data, UInt128 Draws, int Bytes, bool IsRandom);

/// <summary>The versions that a call ran under, its script's <see cref="OutsideReads"/>, and what it showed.</summary>
public readonly record struct Provenance(
    IReadOnlyList<PartVersion> Versions, IReadOnlyList<PartVersion> Reads, IReadOnlyList<Finding> Findings)
{
    public static Provenance None { get; } = new([], [], []);

    internal static Provenance Of(Answer answer, Script script, Interpreter interpreter) =>
        new(interpreter.Versions, interpreter.ReadsOf(script), Calling.Findings.Of(answer, script));
}
