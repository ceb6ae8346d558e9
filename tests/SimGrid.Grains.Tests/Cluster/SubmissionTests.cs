using System.Text.Json;

namespace SimGrid.Grains.Tests.Cluster;

[Trait("Tier", "Slow")]
public class SubmissionTests(SharedPostgres postgres) : Workspace
{
    private const string OnFile = """
        name: it's; a -- study
        data: { file: rows.csv, response: y, covariates: [x] }
        replications: 3
        methods: { ols: { model: ols } }
        """;

    private const string Chains = """
        name: chains
        replications: 2
        checkpoint_every: 200ms
        data: { generator: monotone-pair, shape: steps-same }
        methods: { long: { model: monotone, iterations: 400000 } }
        """;

    [Fact]
    public async Task A_detached_study_waits_for_a_worker_and_is_pulled_from_anywhere_without_its_files()
    {
        using var cluster = await postgres.Cluster();
        Write("rows.csv", "x,y\n1,2\n2,5\n3,5\n4,9\n");
        (await Run(OnFile, "--cluster", cluster.Url, "--detach"))
            .Expect(0, "no worker now", "simgrid pull 'it'\\''s; a -- study'");
        (await SimGrid("status", Out)).Expect(0, "stopped", "left running on a cluster");
        (await Run(OnFile, "--cluster", cluster.Url, "--detach")).Expect(0, "already running");
        (await Run(OnFile, "--cluster", cluster.Url, "--replications", "4")).Expect(2, "is running there with other settings");
        (await SimGrid("run", At("study.yaml"), "--out", At("local"))).Expect(0);
        File.Delete(At("rows.csv"));

        (await cluster.Run("worker", "--leave-when-idle", "2")).Expect(0, "Finished it's");
        var status = JsonElement.Parse((await SimGrid("status", Out, "--cluster", cluster.Url, "--format", "json")).Out);
        Assert.Equal(("finished", 3), (status.GetProperty("state").GetString(), status.GetProperty("done").GetInt32()));
        (await SimGrid("pull", "it's; a -- study", "--out", At("elsewhere"), "--cluster", cluster.Url)).Expect(0, "3 done");
        Assert.Equal((await Export("estimates", At("local"))).Out, (await Export("estimates", At("elsewhere"))).Out);
        Assert.Equal(3, DuckDb.Count(At("elsewhere"), "fits"));
        (await SimGrid("resume", At("elsewhere"))).Expect(0, "3 done, 0 failed, 0 new");
        (await SimGrid("cancel", "it's; a - study", "--cluster", cluster.Url)).Expect(2, "did you mean");
        Assert.DoesNotContain(
            Directory.GetFiles(Root, "*", SearchOption.AllDirectories),
            file => File.ReadAllText(file).Contains(Postgres.Password, StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_verdicts_of_a_summary_script_come_home_with_the_fits()
    {
        const string Study = """
            name: verdicts
            replications: { min: 20, max: 400, until: { target: summary, metric: own, mcse: 0.06 } }
            data: { generator: linear, n: 10 }
            methods: { ols: { model: ols } }
            summary: { script: s.R, resamples: 50 }
            """;
        Tools.Require("Rscript");
        using var cluster = await postgres.Cluster();
        Write("s.R", "summarise <- function(results, scenario) c(own = mean(results$slope))");
        (await Run(Study, "--cluster", cluster.Url, "--detach")).Expect(0);
        (await cluster.Run("worker", "--allow-code", "--leave-when-idle", "1")).Expect(0, "Finished verdicts");
        (await SimGrid("pull", "verdicts", "--out", Out, "--cluster", cluster.Url)).Expect(0);
        (await SimGrid("status", Out)).Expect(0, "finished");
        var own = Assert.Single(await Summarize("--target", "summary"));
        Assert.InRange(own.Number("mcse"), 0, 0.06);
        Assert.InRange(own.Number("n"), 21, 399);
    }

    [Fact]
    public async Task A_study_moves_between_laptop_and_cluster_with_its_fits_and_checkpoints()
    {
        using var cluster = await postgres.Cluster();
        var study = Write("chains.yaml", Chains);
        (await SimGrid("run", study, "--out", Out, "--replications", "1")).Expect(0);
        var begun = (await Export("fits")).Lines[1];

        // Ctrl-C stops the study on the cluster, and brings its checkpoint home.
        await cluster.Join();
        cluster.Brake(300);
        var client = cluster.Start("run", study, "--out", Out);
        await cluster.Until("SELECT count(*) = 1 FROM simgrid.checkpoints");
        await client.Signal("INT");
        (await client.End()).Expect(130, "1 done, 0 failed, 1 to go", "--cluster postgres://simgrid@");
        Assert.Equal("stopped", (await cluster.Status("chains")).GetProperty("state").GetString());
        var saved = cluster.Query<double>("UPDATE simgrid.checkpoints SET seconds = seconds + 5000 RETURNING seconds");
        (await SimGrid("pull", Out, "--cluster", cluster.Url)).Expect(0, "1 to go");

        // By the workers' program, since a checkpoint is restored only by the build that saved it.
        cluster.Brake(0);
        using var laptop = new Child(cluster.Environment, [.. Child.Rigged, "resume", Out]);
        (await laptop.End()).Expect(0);
        Assert.Equal(begun, (await Export("fits")).Lines[1]);
        Assert.True((await Export("fits")).Rows()[1].Number("seconds") > saved);
        await cluster.CompareWithLocalRun(study, Out);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1, "--only", "n=10")]
    public async Task A_checkpoint_saved_after_the_end_is_pulled_only_if_some_fits_are_left(int kept, params string[] options)
    {
        using var cluster = await postgres.Cluster();
        (await Run(Ols, ["--cluster", cluster.Url, "--detach", .. options])).Expect(0);
        (await cluster.Run("worker", "--leave-when-idle", "1")).Expect(0, "Finished");
        cluster.Query<int>(
            "INSERT INTO simgrid.checkpoints SELECT id, decode(md5('late'), 'hex'), 'build', 1, 'state' FROM simgrid.studies "
            + "RETURNING study");

        (await SimGrid("pull", Out, "--cluster", cluster.Url)).Expect(0);
        var status = JsonElement.Parse((await SimGrid("status", Out, "--format", "json")).Out);
        Assert.Equal(kept, status.GetProperty("checkpoints").GetInt32());
    }

    [Fact]
    public async Task Studies_share_a_worker_and_failures_can_be_retried_or_cancelled()
    {
        using var cluster = await postgres.Cluster();
        await cluster.Join();
        var endless = Write("endless.yaml", "{ name: endless, replications: 99999, data: { generator: linear }, "
            + "methods: { nap: { model: nap, sleep: 200 } } }");
        (await cluster.Run("run", endless, "--out", At("endless"), "--detach")).Expect(0, "Submitted");
        await cluster.Until("SELECT count(*) > 0 FROM simgrid.fits");

        // A regression on two rows has no residual degrees of freedom, so it fails.
        var small = Ols.Replace("[10, 20]", "[2, 20]", StringComparison.Ordinal);
        (await Run(small, "--cluster", cluster.Url)).Expect(1, "20 done, 20 failed");
        var revisions = cluster.Query<long>("SELECT max(revision) FROM simgrid.cells WHERE failed > 0");
        (await Run(small, "--cluster", cluster.Url, "--retry-failed")).Expect(1, "20 outdated", "20 done, 20 failed");
        Assert.Equal(3 * revisions, cluster.Query<long>("SELECT max(revision) FROM simgrid.cells WHERE failed > 0"));
        (await SimGrid("run", At("study.yaml"), "--out", At("second"), "--cluster", cluster.Url)).Expect(1, "20 done, 20 failed");

        (await SimGrid("status", "--cluster", cluster.Url)).Expect(0, "1 worker", "endless: running", "study: finished");
        (await SimGrid("cancel", "endless", "--cluster", cluster.Url)).Expect(0, "Stopped endless");
        await cluster.Until("SELECT busy = 0 AND runs = '{}' FROM simgrid.workers");

        // The worker has no such model.
        (await Run(Ols.Replace("model: ols", "model: probe", StringComparison.Ordinal), "--cluster", cluster.Url))
            .Expect(2, "no worker can run the study", "probe");
    }
}
