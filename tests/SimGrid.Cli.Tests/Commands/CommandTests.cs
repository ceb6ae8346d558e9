using System.Text.Json;
using Microsoft.Data.Sqlite;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Tests.Commands;

public class CommandTests : Workspace
{
    [Fact]
    public async Task The_starter_study_runs_and_is_never_overwritten()
    {
        (await SimGrid("new", At("it's: mine"))).Expect(2, "folder name");
        (await SimGrid("new", At("sub/it's #1"))).Expect(0);
        (await SimGrid("run", At("sub/it's #1.yaml"), "--out", Out, "--profile", "quick"))
            .Expect(0, "it's #1: 6 scenarios", "coverage");
        (await SimGrid("new", At("sub/it's #1.yaml"))).Expect(2, "exists");
    }

    [Fact]
    public async Task List_and_describe_cover_the_catalog()
    {
        (await SimGrid("list")).Expect(0, [.. Catalog.Components.Select(component => component.Summary)]);
        foreach (var component in Catalog.Components)
        {
            (await SimGrid("describe", component.Name)).Expect(0, [.. component.Targets.Select(target => target.Summary)]);
        }

        (await SimGrid("describe", "linear"))
            .Expect(0, "n: whole number, at least 1", "default 50", "error: normal | t3 | cauchy");
        (await SimGrid("describe", "file")).Expect(0, "holdout: { column: [values] }");
    }

    [Theory]
    [InlineData("summarise x", "unknown command 'summarise'; did you mean 'summarize'?")]
    [InlineData("run x --worker 2", "unknown option '--worker'; did you mean '--workers'?")]
    [InlineData("run", "See 'simgrid run --help'")]
    [InlineData("run @absent.yaml", "there is no file @absent.yaml")]
    [InlineData("export x", "--table")]
    [InlineData("export x --table metric", "did you mean 'metrics'?")]
    [InlineData("resume absent", "absent: there is no such folder")]
    [InlineData("describe osl", "did you mean 'ols'?")]
    public async Task A_bad_command_line_is_explained(string line, string message) =>
        (await SimGrid(line.Split(' '))).Expect(2, message);

    [Fact]
    public async Task Plan_and_a_refused_run_create_nothing()
    {
        (await Plan(Ols, "--time")).Expect(0, "2 scenarios x 1 method x 20 replications = 40 fits", "40 new", "Estimated time");
        (await Run(Ols, "--workers", "0")).Expect(2, "--workers: give a whole number from 1");
        (await Run(Ols, "--profile", "quick")).Expect(2, "unknown profile 'quick'");
        Assert.False(Path.Exists(Out));
    }

    [Fact]
    public async Task A_moved_folder_resumes_and_replays_without_the_study_or_its_data()
    {
        Write("d.csv", "x,y,part\n1,1,a\n2,3,a\n3,2,a\n4,6,a\n5,9,b\n");
        const string study = """
            name: a
            data: { file: d.csv, response: y, covariates: [x], holdout: { part: b } }
            methods: { ols: { model: ols }, p: { model: probe } }
            """;
        Probe.Broken = true;
        (await Run(study)).Expect(1);
        Probe.Broken = false;
        File.Delete(At("d.csv"));
        File.Delete(At("study.yaml"));
        var moved = At("moved; 100% 'here'?");
        Directory.Move(Out, moved);

        (await SimGrid("resume", moved, "--retry-failed")).Expect(0, "2 done");
        (await SimGrid("replay", moved, "--method", "ols", "--save-data", At("saved"))).Expect(0, "identical", "1.4");
        Assert.Equal("row,x,y\n1,1,1\n2,2,3\n3,3,2\n4,4,6\n", File.ReadAllText(At("saved/data.csv")));
        Assert.Equal("target,element,truth\nprediction,5,9\n", File.ReadAllText(At("saved/truth.csv")));

        File.AppendAllText(Assert.Single(Directory.GetFiles(Path.Combine(moved, "inputs"))), "6,1,a\n");
        (await SimGrid("resume", moved)).Expect(3, "its copy of d.csv has been altered");
    }

    [Fact]
    public async Task Saved_data_give_the_stored_estimate_when_run_as_a_file()
    {
        (await Run(Ols, "--set", "grid.sigma=[1, 2]")).Expect(0);
        var stored = (await Export("estimates")).Rows()
            .Single(row => row["scenario"] == "n=20,sigma=2" && row["replication"] == "7");
        (await SimGrid("replay", Out, "--scenario", "sigma=2.0,n=20", "--replication", "7", "--save-data", Root))
            .Expect(0, stored["estimate"]);
        (await SimGrid("replay", Out, "--scenario", "sigma=2,n=20", "--replication", "8", "--save-data", Root))
            .Expect(2, "holds something else");
        (await SimGrid("replay", Out, "--scenario", "n=20", "--replication", "7")).Expect(2, "2 scenarios match");
        (await SimGrid("replay", Out, "--scenario", "n=20,sigma=2", "--replication", "21")).Expect(2, "from 1 to 20");

        Write("own.yaml", "name: own\ndata: { file: data.csv, response: y, covariates: x }\nmethods: { ols: { model: ols } }");
        (await SimGrid("run", At("own.yaml"), "--out", At("own"))).Expect(0);
        Assert.Equal(stored["estimate"], (await Export("estimates", At("own"))).Rows()[0]["estimate"]);
    }

    [Fact]
    public async Task The_manifest_records_the_study_its_inputs_and_where_it_ran()
    {
        Write("d.csv", "y\n1\n");
        (await Run("name: a\ndata: { file: d.csv, response: y }\nmethods: { p: { model: probe } }", "--set", "seed=4")).Expect(0);
        var manifest = JsonElement.Parse(File.ReadAllText(At("out/manifest.json")));
        Assert.Equal((3, 4),
            (manifest.GetProperty("format_version").GetInt32(), manifest.GetProperty("study").GetProperty("seed").GetInt32()));
        Assert.Equal(
            Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData("y\n1\n"u8)),
            manifest.GetProperty("inputs").GetProperty("d.csv").GetString());
        Assert.Equal(Environment.MachineName, manifest.GetProperty("machines")[0].GetProperty("name").GetString());
        Assert.NotEmpty(manifest.GetProperty("build").GetString()!);
    }

    [Fact]
    public async Task A_renamed_study_continues_when_the_user_says_so()
    {
        (await Run(Ols)).Expect(0);
        (await Run(Ols, "--set", "name=new", "--rename")).Expect(0, "new: 2 scenarios", "40 done, 0 failed, 0 new");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_newer_format_is_refused_by_every_command(bool inManifest)
    {
        (await Run(Ols)).Expect(0);
        if (inManifest)
        {
            Write("out/manifest.json", """{ "format_version": 99 }""");
        }
        else
        {
            using var ledger = new SqliteConnection($"Data Source={At("out/ledger.sqlite")};Pooling=false");
            ledger.Open();
            using var stamp = new SqliteCommand("PRAGMA user_version = 99", ledger);
            stamp.ExecuteNonQuery();
        }

        foreach (var outcome in new[] { await Run(Ols), await Plan(Ols), await SimGrid("status", Out),
            await SimGrid("resume", Out) })
        {
            outcome.Expect(2, "format version 99", "upgrade");
        }
    }

    [Theory]
    [InlineData("manifest.json", 2, "did not write")]
    [InlineData("metrics/mine.parquet", 2, "did not write")]
    [InlineData("ledger.sqlite", 3, "the ledger is damaged")]
    public async Task Files_that_are_not_ours_are_left_alone(string file, int code, string message)
    {
        Directory.CreateDirectory(At("out/metrics"));
        var text = $"{{ \"mine\": \"{new string('x', 5000)}\" }}";
        Write($"out/{file}", text);
        (await Run(Ols)).Expect(code, message);
        Assert.Equal(text, File.ReadAllText(Assert.Single(Directory.GetFiles(Out, "*", SearchOption.AllDirectories))));
    }
}
