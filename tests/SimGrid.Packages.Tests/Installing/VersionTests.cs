using SimGrid.Storage.Folders;

namespace SimGrid.Packages.Tests.Installing;

public class VersionTests
{
    [Theory]
    [InlineData("src/r/DESCRIPTION", "Version: VERSION")]
    [InlineData("src/python/pyproject.toml", "version = \"VERSION\"")]
    public void A_package_has_the_programs_version(string file, string line)
    {
        var version = Machine.ThisBuild.Split('+')[0];
        var lines = File.ReadAllLines(Path.Combine(Repository.Root, file));
        Assert.Contains(line.Replace("VERSION", version, StringComparison.Ordinal), lines);
    }
}
