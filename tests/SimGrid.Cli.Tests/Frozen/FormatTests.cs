using SimGrid.Inputs.Text;
using SimGrid.Storage.Cluster;

namespace SimGrid.Cli.Tests.Frozen;

public class FormatTests(SharedPostgres postgres) : FrozenWorkspace
{
    [Fact]
    public async Task A_folder_of_format_1_opens_whole_and_grows()
    {
        UseFirstVersions();
        CopyToOut("format-1");
        var before = await ExportUnchanged(Out, "0ac335f39dff2cca", "8dc387e3ed976edf", "593350ece7de28cf", "a0405854fba968b1");
        (await SimGrid("report", Out)).Expect(0);
        (await SimGrid("resume", Out)).Expect(1, "4 done, 2 failed, 0 new, 0 outdated");

        (await Run(UnpackStudy(Out), "--replications", "3")).Expect(1, "4 done, 2 failed, 12 new, 0 outdated");
        await AssertKeepsEveryRow(Out, before);
        Assert.Equal(18, DuckDb.Count(Out, "fits"));
    }

    [Fact]
    public async Task Fits_of_a_model_that_has_changed_since_are_still_read_and_show_as_outdated()
    {
        CopyToOut("format-1");
        await ExportUnchanged(Out, "0ac335f39dff2cca", "8dc387e3ed976edf", "593350ece7de28cf", "a0405854fba968b1");
        (await SimGrid("report", Out)).Expect(0);
        (await Plan(UnpackStudy(Out))).Expect(0, "2 outdated: chain: model version changed from 1 to 3");
        (await SimGrid("resume", Out)).Expect(1, "2 done, 0 failed, 0 new, 4 outdated");
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_folder_of_format_1_with_scripts_opens_whole_and_grows()
    {
        CopyToOut("format-1-scripts");
        var before = await ExportUnchanged(Out, "990b22e4e6425645", "a890385b50de8ffb", "bb09991f23cd1563", "51c1f40bd5d77718");
        (await SimGrid("report", Out)).Expect(0);

        Tools.Require("Rscript");
        Tools.Require("python3");
        var own = Write("own.R", "summarise <- function(results, scenario, truth) c(size = nrow(results))");
        string[] summarize = ["summarize", Out, "--summary", own, "--metric", "size"];
        (await SimGrid(summarize)).Expect(2, "was not made here by you", "add --trust");
        (await SimGrid([.. summarize, "--trust"])).Expect(0, "size", "cannot be repeated");
        var resumed = await SimGrid("resume", Out);
        Assert.InRange(resumed.Code, 0, 1);
        resumed.Expect(resumed.Code, "0 done, 0 failed, 0 new, 24 outdated");
        var again = await Export("estimates");
        var grown = await Run(UnpackStudy(Out), "--replications", "6");
        grown.Expect(grown.Code, "12 new, 0 outdated");
        Assert.Empty(again.Lines.Except((await Export("estimates")).Lines));
        Assert.Equal(36, DuckDb.Count(Out, "fits"));
        Assert.Equal(before[2].Out, (await SimGrid("export", Out, "--table", "estimates", "--revision", "1")).Out);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_database_of_format_1_opens_whole_finishes_its_interrupted_study_and_grows()
    {
        UseFirstVersions();
        using var cluster = await postgres.Cluster();
        cluster.Server.Query(cluster.Url, File.ReadAllText(Fixture("format-1-cluster/dump.sql")));
        var finished = At("finished");
        var interrupted = At("interrupted");
        (await SimGrid("pull", "finished", "--out", finished, "--cluster", cluster.Url)).Expect(1, "4 done, 4 failed, 0 to go");
        (await SimGrid("pull", "interrupted", "--out", interrupted, "--cluster", cluster.Url))
            .Expect(0, "3 done, 0 failed, 3 to go");
        var finishedBefore =
            await ExportUnchanged(finished, "284a9be590e8a846", "6b7f3033e7055efa", "191fa8ee066669cb", "6a8beda0de306d04");
        var interruptedBefore =
            await ExportUnchanged(interrupted, "a12b4536ff5a8706", "0d1b727c163ba995", "e7a95fdcc9008e5e", "162e12e72712ba7e");

        // The dump's worker was killed, and is still listed as the coordinator.
        await cluster.Start(FirstVersion.Command, "worker", "--workers", "1").UntilSays("Joined");
        await cluster.Until("SELECT state = 'finished' FROM simgrid.studies WHERE name = 'interrupted'");
        (await SimGrid("pull", interrupted, "--cluster", cluster.Url)).Expect(0, "6 done, 0 failed, 0 to go");
        await AssertKeepsEveryRow(interrupted, interruptedBefore);

        (await Run(UnpackStudy(finished), "--replications", "3", "--cluster", cluster.Url)).Expect(1, "6 done, 6 failed");
        await AssertKeepsEveryRow(Out, finishedBefore);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_worker_does_not_add_to_an_interrupted_study_of_a_model_that_has_changed_since()
    {
        using var cluster = await postgres.Cluster();
        cluster.Server.Query(cluster.Url, File.ReadAllText(Fixture("format-1-cluster/dump.sql")));
        var worker = await cluster.Join();
        await worker.UntilSays("takes no part in interrupted");
        Assert.Contains("other versions of its models; cancel it and run it again", worker.Error, StringComparison.Ordinal);
        await SimGrid("pull", "interrupted", "--out", Out, "--cluster", cluster.Url);
        await ExportUnchanged(Out, "a12b4536ff5a8706", "0d1b727c163ba995", "e7a95fdcc9008e5e", "162e12e72712ba7e");
    }

    [Fact]
    public void The_script_of_the_clusters_format_1_is_unchanged() =>
        Assert.Equal("8ceea8c78cb36dd4", Hash(Embedded.Text(typeof(ClusterSchema), "Version1.sql")));

    [Fact]
    public async Task A_plugin_built_for_the_first_release_loads_and_gives_its_numbers()
    {
        File.Copy(Fixture("plugin-0.1/Plugin.dll"), At("Plugin.dll"));
        (await Run("""
            name: mine
            plugins: [Plugin.dll]
            data: { generator: linear, heteroscedastic: true, slope: 2, n: 10 }
            methods: { sandwich: { model: sandwich } }
            """)).Expect(0);
        var slope = (await Export("estimates")).Rows().Single(row => row["target"] == "slope");
        Assert.Equal(1.148818071427805, slope.Number("estimate"), 1e-12);
        Assert.Equal(0.8332643948566163, slope.Number("se"), 1e-12);
    }
}
