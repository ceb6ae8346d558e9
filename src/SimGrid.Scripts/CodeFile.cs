using SimGrid.Inputs;

namespace SimGrid.Scripts;

/// <summary>A file of a script, as interpreters get it and as keys hash it.</summary>
internal sealed record CodeFile(string Name, byte[] Content, string Sha256)
{
    public static CodeFile Whole(InputFile file) => new(file.Name, file.Content, file.Sha256);
}
