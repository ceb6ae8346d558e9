using System.Security.Cryptography;
using System.Text.Json;
using SimGrid.Storage.Folders;

namespace SimGrid.Storage.Tests;

/// <summary>A folder that two hosts share, where neither sees the other's locks.</summary>
[Trait("Tier", "Slow")]
public class OtherNodeTests : ProcessWorkspace
{
    private const string Naps = """
        name: study
        replications: 100000
        data: { generator: linear }
        methods: { ols: { model: ols }, nap: { model: nap, sleep: 20 } }
        """;

    [Fact]
    public async Task Readers_there_answer_and_a_writer_is_refused_and_every_fit_outlives_a_kill()
    {
        var there = await There();
        using var run = new Child(RunCommand(Naps));
        await run.Until(async () => await Stored() > 20);

        var before = await Stored();
        var status = (await Child.Run([.. there, .. Child.Rigged, "status", Out, "--format", "json"]))
            .Expect(0, "running", $"The run is on {Environment.MachineName}");
        Assert.InRange(JsonElement.Parse(status.Out).GetProperty("done").GetInt64(), before, await Stored());
        (await Child.Run([.. there, .. Child.Rigged, "summarize", Out])).Expect(0, "rmse");
        (await Child.Run([.. there, .. Child.Rigged, "report", Out, "--out", At("report.html")])).Expect(0);
        (await Child.Run([.. there, .. RunCommand(Naps)])).Expect(3, $"in use by another run on {Environment.MachineName}");

        var afterwards = await Stored();
        await run.Until(async () => await Stored() > afterwards + 20);
        var reported = await Stored();
        await run.Kill();
        Assert.True(await Stored() >= reported);
    }

    [Fact]
    public async Task No_reader_changes_a_byte_of_a_killed_or_a_finished_runs_folder()
    {
        var there = await There();
        using (var run = new Child(RunCommand(Naps)))
        {
            await run.Until(async () => await Stored() > 20);
            await run.Kill();
        }

        await AssertReadersChangeNothing();
        await Child.Succeed([.. RunCommand(Naps), "--replications", "30"]);
        await AssertReadersChangeNothing();

        async Task AssertReadersChangeNothing()
        {
            var before = Contents();
            string[][] readers = [["status", Out], ["summarize", Out], ["export", Out, "--table", "fits"]];
            foreach (var reader in readers)
            {
                var here = await Child.Succeed([.. Child.Rigged, .. reader]);
                Assert.Equal(before, Contents());
                Assert.NotEmpty(here);
                await Child.Succeed([.. there, .. Child.Rigged, .. reader]);
                Assert.Equal(before, Contents());
            }
        }
    }

    [Fact]
    public async Task A_frozen_writer_loses_the_folder_and_does_no_harm_when_it_wakes()
    {
        var there = await There();
        var study = Naps.Replace("100000", "400", StringComparison.Ordinal);
        using var frozen = new Child([.. RunCommand(study), "--workers", "1"]);
        await frozen.Until(async () => await Stored() > 20);
        await frozen.Signal("STOP");

        using var second = new Child([.. there, .. RunCommand(study), "--workers", "1"]);
        await second.UntilSays("% ");
        await frozen.Signal("CONT");
        (await frozen.End()).Expect(3, $"a run on {OtherNode.Name} took it over");
        (await second.End()).Expect(0, $"A run on {Environment.MachineName} had this folder", "800 done");

        await Child.Succeed([.. Child.Rigged, "run", At("study.yaml"), "--out", At("unbroken"), "--workers", "16"]);
        Assert.Equal((await Export("estimates", At("unbroken"))).Out, (await Export("estimates")).Out);
    }

    [Fact]
    public async Task A_reader_of_a_folder_at_rest_gives_nothing_once_a_run_has_changed_it()
    {
        (await Run(Ols)).Expect(0);
        using var ledger = new ResultsFolder(Out).Open();
        Assert.Equal(40, ledger.Tallies(1000).Values.Sum(tally => tally.Stored));

        (await Run(Ols, "--replications", "500")).Expect(0);
        var error = Assert.ThrowsAny<IOException>(() => ledger.Tallies(1000));
        Assert.Contains("Give the command again", error.Message, StringComparison.Ordinal);
    }

    private async Task<string[]> There()
    {
        Tools.Require("gcc");
        await Tools.Require("the right to make namespaces", Tools.Require("unshare"), "--uts", "true");
        return await OtherNode.Create(Root);
    }

    private string[] RunCommand(string yaml) => [.. Child.Rigged, "run", Write("study.yaml", yaml), "--out", Out];

    private List<string> Contents() =>
    [
        .. Directory.GetFiles(Out, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            .Select(file => $"{file} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)))}"),
    ];
}
