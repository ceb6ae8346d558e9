namespace SimGrid.Storage.Folders;

/// <summary>Another program has kept a file open for longer than SimGrid waits.</summary>
public sealed class HeldFileException(string file, Exception cause)
    : IOException($"{file} is open in another program, or is protected", cause);
