namespace SimGrid.Tests;

internal static class ReferenceData
{
    /// <summary>The path of a reference file. Skips the test, visibly, where the file is absent.</summary>
    public static string Require(string path)
    {
        var full = Repository.Shared(path);
        Assert.SkipUnless(File.Exists(full), $"Needs the reference file ../shared/{path}.");
        return full;
    }
}
