namespace SimGrid.Grains.Tests.Heads;

[Trait("Tier", "Slow")]
public class SlurmTests : Workspace
{
    private const string Awkward = "it's a \"folder\" $(touch made) %j";
    private const string Comment = "a \"b\" $(touch made); c";

    private const string Study = """
        name: study
        replications: 60
        data: { generator: linear }
        methods: { m: { script: m.R } }
        """;

    // The file says how long a fit sleeps, so that the study lasts as long as a test needs.
    private string Script => $$"""
        fit <- function(data, params) {
          if (file.exists("{{At("brake")}}")) Sys.sleep(3)
          list(slope = coef(lm(y ~ x, data))[["x"]] + own::nothing(), draw = runif(1))
        }
        """;

    /// <summary>With this variable the study also outlasts its jobs' time limit, which takes two minutes more.</summary>
    private static bool IsLong => Environment.GetEnvironmentVariable("SIMGRID_LONG_TESTS") == "1";

    [Fact]
    public async Task An_r_study_gives_the_bytes_of_a_local_run_through_a_cancelled_job_and_a_killed_head()
    {
        await using var slurm = await RealSlurm.Start();
        var run = await Prepare(slurm, IsLong ? Study.Replace("60", "200", StringComparison.Ordinal) : Study);
        string[] onSlurm = [.. run, "--out", At(Awkward), "--slurm", "2", "--sbatch", $"--time=1 --comment='{Comment}'"];
        Write("brake", "");
        using var first = new Child(onSlurm);
        await first.UntilSays("2 running");
        await first.Until(async () => await Done() > 0);
        Assert.Equal([Comment, Comment], await slurm.Queue("%k"));

        var cancelled = (await slurm.Queue())[0];
        await Child.Succeed([.. slurm.Enter, "scancel", cancelled]);
        await first.UntilSays($"Job {cancelled} ended: CANCELLED");
        await first.Until(async () => (await slurm.Queue()).Length == 2);
        await first.Kill();

        var waiting = await slurm.Queue();
        using var second = new Child(onSlurm);
        await second.UntilSays("Slurm: ");
        Assert.Equal(waiting, await slurm.Queue());
        if (IsLong)
        {
            await second.UntilSays("ended: TIMEOUT");
            await second.Until(async () => !(await slurm.Queue()).Intersect(waiting).Any());
            var before = await Done();
            await second.Until(async () => await Done() > before + 4);
        }

        File.Delete(At("brake"));
        (await second.End()).Expect(0, "done, 0 failed");
        Assert.Empty(await slurm.Queue());
        Assert.Empty(Directory.GetFiles(Root, "made", SearchOption.AllDirectories));
        await Child.Succeed([.. run, "--out", At("local")]);
        foreach (var table in new[] { "metrics", "estimates" })
        {
            Assert.Equal((await Export(table, At("local"))).Out, (await Export(table, At(Awkward))).Out);
        }

        async Task<int> Done() => (await Export("fits", At(Awkward))).Rows().Count;
    }

    [Fact]
    public async Task A_job_that_cannot_work_shows_its_error_and_an_interruption_empties_the_queue()
    {
        await using var slurm = await RealSlurm.Start();
        string[] run = [.. await Prepare(slurm, Study), "--out", Out, "--slurm", "3", "--sbatch"];
        (await Child.Run([.. run, "--partition=none"])).Expect(2, "Slurm took no job", "invalid partition");
        (await Child.Run([.. run, "--export=ALL,R_LIBS=/none"])).Expect(3, "lacks the R package own", "in a row have failed");
        (await Child.Run([.. run, "--export=ALL,SIMGRID_RSCRIPT=/none"])).Expect(3, "SIMGRID_RSCRIPT", "in the same way");
        Assert.InRange(Directory.GetFiles(At("out/slurm"), "*.log").Length, 6, 10);
        Assert.Empty((await Export("fits")).Rows());

        using var held = new Child([.. run, "--hold"]);
        await held.UntilSays("0 running, 3 queued (JobHeld");
        await held.Signal("TERM");
        (await held.End()).Expect(130, "The same command continues it");
        Assert.Empty(await slurm.Queue());
    }

    // Returns the command that runs the study, with a package that only R_LIBS finds.
    private async Task<string[]> Prepare(RealSlurm slurm, string study)
    {
        Tools.Require("Rscript");
        Directory.CreateDirectory(At("own/R"));
        Write("own/DESCRIPTION", "Package: own\nVersion: 1.0\n");
        Write("own/NAMESPACE", "export(nothing)\n");
        Write("own/R/nothing.R", "nothing <- function() 0\n");
        var library = Directory.CreateDirectory(At("library")).FullName;
        await Child.Succeed("R", "CMD", "INSTALL", "--no-test-load", "-l", library, At("own"));
        Write("m.R", Script);
        return [.. slurm.Enter, "env", "-C", Root, $"R_LIBS={library}", .. Child.Program, "run", Write("study.yaml", study)];
    }
}
