namespace SimGrid.Scripts;

/// <summary>Which rules a study file is read by. A file that names none is of the first.</summary>
public enum Edition
{
    /// <summary>Data reach a script as a table, and each script has interpreters of its own.</summary>
    First = 1,

    /// <summary>Data reach a script as its generator returned them.</summary>
    Second = 2,
}
