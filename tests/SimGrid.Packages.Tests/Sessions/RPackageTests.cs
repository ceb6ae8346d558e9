namespace SimGrid.Packages.Tests.Sessions;

/// <summary>Runs the R package's own tests, which are in src/r/tests, against this build of the program.</summary>
[Trait("Tier", "Slow")]
public class RPackageTests : ProcessWorkspace
{
    private const string OfTravel = "filter = 'travel|habits'";

    [Fact]
    public Task The_tests_of_what_travels_pass() => PassAndNoneIsSkipped(OfTravel);

    [Fact]
    public Task The_other_tests_pass() => PassAndNoneIsSkipped($"{OfTravel}, invert = TRUE", "spdep");

    private async Task PassAndNoneIsSkipped(string choice, params string[] further)
    {
        string[] packages =
        [
            "processx", "jsonlite", "testthat", "MASS", "Matrix", "survival", "data.table", "bit64", "glmnet", "glue", "lavaan",
            "memoise", "pkgload", "R6", "readr", .. further,
        ];
        var needed = string.Join("; ", packages.Select(name => $"find.package('{name}')"));
        await Tools.Require("R with testthat and the packages that the tests use", Tools.Require("Rscript"), "-e", needed);
        await RPackage.Install(At("sources"), At("library"));

        string[] variables = [$"R_LIBS={At("library")}", $"SIMGRID_PROGRAM={Child.Executable}", "LANG=C.UTF-8"];
        var check = $"library(testthat); library(simgrid); test_check('simgrid', {choice})";

        // A background job inherits an ignored SIGINT, and R 4.5 leaves it so.
        string[] start = ["env", "--default-signal=INT", "-C", At("sources/tests")];
        var tested = await Child.Run([.. start, .. variables, "Rscript", "-e", check]);
        tested.Expect(0, "[ FAIL 0 | WARN 0 | SKIP 0 | PASS ");
    }
}
