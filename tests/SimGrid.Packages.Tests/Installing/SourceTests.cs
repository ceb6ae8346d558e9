namespace SimGrid.Packages.Tests.Installing;

/// <summary>The packages installed from a clone, with the SDK and without it.</summary>
[Collection(nameof(Clone))]
[Trait("Tier", "Slow")]
public class SourceTests(Clone clone) : UserWorkspace
{
    private const string WithoutProgram = "installed without its program, because the .NET 10 SDK is not on the PATH";

    [Fact]
    public async Task Pip_builds_the_program_from_a_git_url()
    {
        (await AsBuilder([.. await PipInstall(), await GitUrl()])).Expect(0);
        await AssertFinished(await RunStudyInPython());
    }

    [Fact]
    public async Task Without_the_sdk_pip_says_so_and_a_study_says_how_to_get_the_program()
    {
        (await AsUser([.. await PipInstall(), await GitUrl()])).Expect(0, WithoutProgram);
        (await RunStudyInPython()).Expect(1, "SIMGRID_PROGRAM");
    }

    [Fact]
    public async Task R_builds_the_program_from_the_clone_and_leaves_its_sources_as_they_were()
    {
        (await AsBuilder([.. await RInstall(), await RSources()])).Expect(0);
        await AssertFinished(await RunStudyInR());
        Assert.Equal("", await Child.Succeed("git", "-C", await clone.Folder, "status", "--porcelain", "--ignored", "src/r"));
    }

    [Fact]
    public async Task Without_the_sdk_r_says_so_and_a_study_says_how_to_get_the_program()
    {
        (await AsUser([.. await RInstall(), await RSources()])).Expect(0, WithoutProgram);
        (await RunStudyInR()).Expect(1, "SIMGRID_PROGRAM");
    }

    [Fact]
    public async Task The_build_of_the_program_can_be_declined()
    {
        const string declined = "because SIMGRID_NO_PROGRAM is set";
        (await AsBuilder(["SIMGRID_NO_PROGRAM=1", .. await PipInstall(), await GitUrl()])).Expect(0, declined);
        (await AsBuilder(["SIMGRID_NO_PROGRAM=1", .. await RInstall(), await RSources()])).Expect(0, declined);
        Assert.Empty(Directory.GetFiles(Root, "simgrid.dll", SearchOption.AllDirectories));
    }

    private async Task<string> GitUrl() => $"git+file://{await clone.Folder}#subdirectory=src/python";

    private async Task<string> RSources() => Path.Combine(await clone.Folder, "src/r");
}
