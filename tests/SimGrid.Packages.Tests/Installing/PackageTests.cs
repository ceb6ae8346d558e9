using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace SimGrid.Packages.Tests.Installing;

/// <summary>What deploy/package writes for Linux, installed where there is no .NET.</summary>
[Collection(nameof(Clone))]
[Trait("Tier", "Slow")]
public class PackageTests(Clone clone) : UserWorkspace
{
    [Fact]
    public async Task The_archive_runs_a_study_and_gives_the_numbers_of_the_ordinary_build()
    {
        var simgrid = Path.Combine(await Unpack(), "simgrid");
        (await AsUser("sh", "-c", "command -v dotnet || echo none")).Expect(0, "none");
        (await AsUser(simgrid, "run", Write("study.yaml", Ols), "--out", "packaged")).Expect(0, "40 done");
        (await AsUser(simgrid, "report", "packaged")).Expect(0, "report.html");
        (await Run(Ols)).Expect(0);
        await AssertSameNumbers("out", "packaged");
    }

    [Fact]
    public async Task The_archive_has_the_runtime_every_library_that_is_referred_to_and_their_licences()
    {
        var program = await Unpack();
        Assert.True(File.Exists(Path.Combine(program, "libcoreclr.so")));
        var libraries = Directory.GetFiles(program, "*.dll");

        // The facades of .NET Framework forward to libraries that no runtime has.
        var referred = libraries.Where(library => !IsFacade(library)).SelectMany(ReferencesOf);
        Assert.Empty(referred.Except(libraries.Select(Path.GetFileNameWithoutExtension)));

        var listed = File.ReadAllText(Path.Combine(program, "licenses/README.txt"));
        Assert.Matches(@"CSparse \S+ \| LGPL-2.1-only \| Copyright", listed);
        Assert.All(
            ["LICENSE", "licenses/LGPL-2.1-only.txt", "licenses/Microsoft.NETCore.App.Runtime.linux-x64/THIRD-PARTY-NOTICES.TXT"],
            file => Assert.NotEmpty(File.ReadAllText(Path.Combine(program, file))));
    }

    [Fact]
    public async Task The_wheel_runs_a_study_and_gives_the_command()
    {
        (await AsUser([.. await PipInstall(), await clone.ForLinux("simgrid-*-py3-none-manylinux_2_*_x86_64.whl")])).Expect(0);
        await AssertFinished(await RunStudyInPython());
        (await AsUser(At("venv/bin/simgrid"), "status", "out")).Expect(0, "finished");
        (await AsUser(At("venv/bin/simgrid"), "status", "nowhere")).Expect(2, "there is no such folder");
    }

    [Fact]
    public async Task The_r_package_passes_its_check_and_runs_a_study()
    {
        await RequireR();
        var package = await clone.ForLinux("simgrid_*.tar.gz");
        (await AsUser("tar", "-tzf", package, "simgrid/configure.win")).Expect(2, "Not found in archive");

        // A repository of no packages, so that the check asks no server. The package's own tests run apart.
        Directory.CreateDirectory(At("repository/src/contrib"));
        Write("repository/src/contrib/PACKAGES", "");
        Write(".Rprofile", $"options(repos = c(CRAN = 'file://{At("repository")}'))\n");
        var check = await AsUser("_R_CHECK_FORCE_SUGGESTS_=false", "R", "CMD", "check", "--no-tests", "--no-manual", package);
        Assert.True(check.Code == 0 && !check.Out.Contains("WARNING", StringComparison.Ordinal), check.Out + check.Error);

        (await AsUser([.. await RInstall(), package])).Expect(0);
        await AssertFinished(await RunStudyInR());
    }

    private static bool IsFacade(string library)
    {
        using var file = new PEReader(File.OpenRead(library));
        return file.GetMetadataReader().MethodDefinitions.Count == 0;
    }

    private static List<string> ReferencesOf(string library)
    {
        using var file = new PEReader(File.OpenRead(library));
        var metadata = file.GetMetadataReader();
        return [.. metadata.AssemblyReferences.Select(each => metadata.GetString(metadata.GetAssemblyReference(each).Name))];
    }

    private async Task<string> Unpack()
    {
        (await AsUser("tar", "-xzf", await clone.ForLinux("simgrid-*-linux-x64.tar.gz"))).Expect(0);
        return Assert.Single(Directory.GetDirectories(Root, "simgrid-*"));
    }
}
