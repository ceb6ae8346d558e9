namespace SimGrid.Tests;

/// <summary>Finds files of the checkout, and the reference material that may lie beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A path under the optional folder of reference data, <c>../shared</c>.</summary>
    public static string Shared(string path) => Path.GetFullPath(Path.Combine(Root, "..", "shared", path));

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "SimGrid.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("SimGrid.sln is not above the running assembly.");
        }

        return folder.FullName;
    }
}
