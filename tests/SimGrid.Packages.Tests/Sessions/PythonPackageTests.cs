namespace SimGrid.Packages.Tests.Sessions;

/// <summary>Runs the Python package's own tests, which are in src/python/tests, against this build of the program.</summary>
[Trait("Tier", "Slow")]
public class PythonPackageTests : ProcessWorkspace
{
    private const string OfTravel = "test_travel.py or test_habits.py";

    [Fact]
    public Task The_tests_of_what_travels_pass() => PassAndNoneIsSkipped(OfTravel);

    [Fact]
    public Task The_other_tests_pass() => PassAndNoneIsSkipped($"not ({OfTravel})", "geopandas", "matplotlib");

    private async Task PassAndNoneIsSkipped(string choice, params string[] further)
    {
        var needed = string.Join(", ", ["import pytest, pandas, cloudpickle, numba, sklearn, statsmodels", .. further]);
        await Tools.Require("Python with pytest and the packages that the tests use", Tools.Python, "-c", needed);
        string[] pytest = [Tools.Python, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider", "--basetemp", At("tests")];
        var tests = Path.Combine(Repository.Root, "src/python/tests");
        var tested = await Child.Run(["env", $"SIMGRID_PROGRAM={Child.Executable}", .. pytest, "-k", choice, tests]);
        tested.Expect(0, " passed");
        Assert.DoesNotContain("skipped", tested.Out, StringComparison.Ordinal);
    }
}
