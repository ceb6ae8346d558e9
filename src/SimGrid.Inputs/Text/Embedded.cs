namespace SimGrid.Inputs.Text;

/// <summary>Reads the text files that are built into SimGrid's libraries, such as SQL and style sheets.</summary>
public static class Embedded
{
    /// <param name="neighbour">Any type of the library that holds the file.</param>
    public static string Text(Type neighbour, string name)
    {
        using var reader = new StreamReader(neighbour.Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
