namespace SimGrid.Packages.Tests.Sessions;

/// <summary>Runs the Python package's own tests, which are in src/python/tests, against this build of the program.</summary>
[Trait("Tier", "Slow")]
public class PythonPackageTests : ProcessWorkspace
{
    [Fact]
    public async Task The_packages_tests_pass_and_none_is_skipped()
    {
        const string needed = "import pytest, pandas, cloudpickle, numba, sklearn, statsmodels";
        await Tools.Require("Python with pytest and the packages that the tests use", Tools.Python, "-c", needed);
        string[] pytest = [Tools.Python, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider", "--basetemp", At("tests")];
        var tests = Path.Combine(Repository.Root, "src/python/tests");
        var tested = await Child.Run(["env", $"SIMGRID_PROGRAM={Child.Executable}", .. pytest, tests]);
        tested.Expect(0, " passed");
        Assert.DoesNotContain("skipped", tested.Out, StringComparison.Ordinal);
    }
}
