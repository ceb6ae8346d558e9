namespace SimGrid.Packages.Tests.Sessions;

/// <summary>Runs the R package's own tests, which are in src/r/tests, against this build of the program.</summary>
[Trait("Tier", "Slow")]
public class RPackageTests : ProcessWorkspace
{
    [Fact]
    public async Task The_packages_tests_pass_and_none_is_skipped()
    {
        const string needed = "find.package(c('processx', 'jsonlite', 'testthat', 'MASS', 'Matrix', 'survival', 'data.table', "
            + "'bit64', 'glmnet', 'glue', 'lavaan', 'memoise', 'pkgload', 'R6', 'readr'))";
        await Tools.Require("R with testthat and the packages that the tests use", Tools.Require("Rscript"), "-e", needed);
        await RPackage.Install(At("sources"), At("library"));

        string[] variables = [$"R_LIBS={At("library")}", $"SIMGRID_PROGRAM={Child.Executable}", "LANG=C.UTF-8"];
        var tested = await Child.Run(["env", "-C", At("sources/tests"), .. variables, "Rscript", "testthat.R"]);
        tested.Expect(0, "[ FAIL 0 | WARN 0 | SKIP 0 | PASS ");
    }
}
