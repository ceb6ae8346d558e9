namespace SimGrid.Studies.Fitting;

/// <summary>Ledgers store the numbers. Append only. Ledgers of format 2 may hold a 6, which nothing reads.</summary>
public enum NoteKind
{
    /// <summary>The name is an interpreter, its collation, a package or a startup file, and the text its version.</summary>
    Version = 1,

    /// <summary>A reason to doubt the numbers. The name is its kind, and the text says it in full.</summary>
    Finding = 2,

    /// <summary>The name is that of a truth which a script generated.</summary>
    Truth = 3,

    /// <summary>The name is that of a target which a fit gave, or of the truth that scores it.</summary>
    Target = 4,

    /// <summary>The name is one of several methods that a call gave, and the text its place among them, from 0.</summary>
    Method = 5,

    /// <summary>A fit keeps a saved object.</summary>
    Saved = 7,

    /// <summary>The name stands for a look of a stopping rule, and the text is the error of a script's measure there.</summary>
    SummaryError = 8,

    /// <summary>The name is one of the <see cref="Scripts.OutsideReads"/>, and the text its fingerprint.</summary>
    Read = 9,

    /// <summary>A fit failed for a <see cref="Scripts.SessionNeed"/>. The name is its message.</summary>
    Need = 10,
}

/// <summary>Something that is true of the fits of a scenario and method, and is stored once for them all.</summary>
public sealed record CellNote(NoteKind Kind, string Name, string Text = "");
