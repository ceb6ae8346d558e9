using System.Security.Cryptography;
using SimGrid.Inputs.Text;
using SimGrid.Storage.Cluster;

namespace SimGrid.Cli.Tests.Frozen;

/// <summary>Beside each fixture of format 2, <c>format-2-exports</c> has what its release printed of it.</summary>
public class Format2Tests(SharedPostgres postgres) : FrozenWorkspace
{
    [Fact]
    public async Task A_folder_of_built_in_models_opens_whole_and_computes_nothing_again()
    {
        CopyToOut("format-2");
        await AssertReadsAsReleased("format-2", Out);
        (await SimGrid("revisions", Out)).Expect(0, "\n1         unknown");
        (await SimGrid("resume", Out)).Expect(0, "72 done, 0 failed, 0 new, 0 outdated");
        Assert.Equal(1, (await Status())!.Value.GetProperty("revision").GetInt32());

        // Computed afresh, its fits are the same to the bit, and have the same seeds.
        (await SimGrid("run", Write("study.yaml", UnpackStudy(Out)), "--out", At("afresh"))).Expect(0);
        var released = Released("format-2", "estimates").Zip((await Export("estimates", At("afresh"))).Rows());
        Assert.All(released, pair => Assert.Equal(pair.First.Number("estimate"), pair.Second.Number("estimate"), 1e-12));
        var seeds = (await Export("fits", At("afresh"))).Rows().Select(row => row["seed"]);
        Assert.Equal(Released("format-2", "fits").Select(row => row["seed"]), seeds);
    }

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData("format-2-scripts", 32)]
    [InlineData("format-2-r-session", 12)]
    [InlineData("format-2-python-session", 6)]
    public async Task A_folder_of_scripts_opens_whole_and_is_revision_1_after_it_is_run_again(string fixture, int fits)
    {
        Tools.Require("Rscript");
        await Tools.Require("Python with NumPy and cloudpickle", Tools.Python, "-c", "import numpy, cloudpickle");
        CopyToOut(fixture);
        await AssertReadsAsReleased(fixture, Out);
        var first = Released(fixture, "fits")[0];
        string[] replay = ["replay", Out, "--scenario", first["scenario"], "--method", first["method"], "--replication", "1"];
        (await SimGrid(replay)).Expect(2, "an earlier SimGrid made this fit");

        var again = await SimGrid("resume", Out);
        again.Expect(fixture == "format-2-scripts" ? 1 : 0, $"0 new, {fits} outdated", "This is revision 2");
        Assert.NotEqual(Released(fixture, "estimates"), (await Export("estimates")).Rows());
        (await SimGrid(replay)).Expect(0, "identical");
        await AssertReadsAsReleased(fixture, Out, "--revision", "1");
        (await SimGrid("report", Out, "--revision", "1")).Expect(0);
    }

    [Fact]
    public async Task Saved_objects_are_the_released_bytes()
    {
        CopyToOut("format-2-scripts");
        var files = (await SimGrid("export", Out, "--saved", At("objects"))).Expect(0).Rows().Select(row => row["file"]);
        var found =
            from file in files
            let hash = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(file)))
            select $"{hash[..16]}  {Path.GetFileName(file)}";
        Assert.Equal(File.ReadAllLines(Fixture("format-2-exports/format-2-scripts/saved.txt")).Order(), found.Order());
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_database_opens_whole_as_revision_1_and_finishes_the_study_that_it_was_given()
    {
        Tools.Require("Rscript");
        using var cluster = await postgres.Cluster();
        cluster.Server.Query(cluster.Url, File.ReadAllText(Fixture("format-2-cluster/dump.sql")));
        (await SimGrid("pull", "scripts", "--out", Out, "--cluster", cluster.Url)).Expect(1, "30 done, 2 failed, 0 to go");
        await AssertReadsAsReleased("format-2-cluster-scripts", Out, "--revision", "1");

        var waiting = At("waiting");
        (await SimGrid("pull", "built-in", "--out", waiting, "--cluster", cluster.Url)).Expect(0, "52 done, 0 failed, 20 to go");
        await AssertReadsAsReleased("format-2-cluster-built-in", waiting);
        await cluster.Join();
        await cluster.Until("SELECT state = 'finished' FROM simgrid.studies WHERE name = 'built-in'");

        // The study was left running, so its fits are fetched before another form takes its place.
        var other = Write("other.yaml", UnpackStudy(waiting));
        (await SimGrid("run", other, "--set", "seed=2", "--out", waiting, "--cluster", cluster.Url)).Expect(0);
        (await SimGrid("status", waiting, "--revision", "1")).Expect(0, "finished, revision 1 of 2", "72");
    }

    [Fact]
    public void The_script_of_the_clusters_format_2_is_unchanged() =>
        Assert.Equal("ff71d870521b0811", Hash(Embedded.Text(typeof(ClusterSchema), "Version2.sql")));

    private static List<Dictionary<string, string>> Released(string fixture, string table) =>
        new Outcome(0, File.ReadAllText(Fixture($"format-2-exports/{fixture}/{table}.csv")), "").Rows();

    // Tables may have gained columns since, and a summary rows.
    private async Task AssertReadsAsReleased(string fixture, string folder, params string[] options)
    {
        foreach (var table in new[] { "fits", "metrics", "estimates", "tuning" })
        {
            var released = Released(fixture, table);
            var now = (await SimGrid(["export", folder, "--table", table, .. options])).Expect(0).Rows();
            Assert.Equal(released, now.Select(row => row.Where(cell => released[0].ContainsKey(cell.Key)).ToDictionary()));
        }

        var summary = (await SimGrid(["summarize", folder, "--format", "csv", "--trust", .. options])).Expect(0);
        Assert.Empty(File.ReadAllLines(Fixture($"format-2-exports/{fixture}/summary.csv")).Except(summary.Lines));
    }
}
