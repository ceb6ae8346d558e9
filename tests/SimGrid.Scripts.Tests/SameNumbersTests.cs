namespace SimGrid.Scripts.Tests;

[Trait("Tier", "Slow")]
public class SameNumbersTests(SharedPostgres postgres) : ScriptWorkspace
{
    private string Comparison => $$"""
        name: study
        replications: 1200
        data: { generator: linear, error: t3 }
        methods:
          ols: { model: ols }
          r: { script: {{Script("R", LmInR)}} }
          python: { script: {{Script("py", LmInPython)}} }
        """;

    [Fact]
    public async Task Ols_r_and_python_agree_and_give_the_same_bytes_on_any_workers_after_a_kill_and_on_a_cluster()
    {
        (await RunProcess(Comparison, "one", "--workers", "1")).Expect(0);
        var rows = (await Export("estimates", At("one"))).Rows();
        foreach (var replication in rows.Where(row => row["target"] == "slope").GroupBy(row => row["replication"]))
        {
            Assert.Equal(3, replication.Count());
            Assert.All(replication, row => Assert.Equal(replication.First().Number("estimate"), row.Number("estimate"), 1e-10));
            Assert.All(replication, row => Assert.Equal(replication.First().Number("se"), row.Number("se"), 1e-10));
        }

        Assert.Equal(2400, rows.Where(row => row["target"] == "draw").DistinctBy(row => row["estimate"]).Count());
        using (var run = Start(Comparison, "--workers", "3"))
        {
            await run.Until(async () => await Stored() > 300);
            await run.Kill();
        }

        Assert.InRange(await Stored(), 300, 3599);
        (await RunProcess(Comparison, "out", "--workers", "2")).Expect(0);
        await AssertSameNumbers("one", "out");

        using var cluster = await postgres.Cluster();
        string[] submit = ["run", At("one.yaml"), "--out", At("cluster")];
        await cluster.Join();
        (await cluster.Run(submit)).Expect(2, "--allow-code");
        await cluster.JoinMany(2, 1, "--allow-code");
        (await cluster.Run(submit)).Expect(0);
        await AssertSameNumbers("one", "cluster");
    }

    [Theory]
    [InlineData("r")]
    [InlineData("python")]
    [InlineData("csharp")]
    public async Task Each_starter_runs_and_resumes_without_its_files(string language)
    {
        Tools.Require(language == "r" ? "Rscript" : language == "python" ? "python3" : "dotnet");
        (await SimGrid("new", At("start/it's new"), "--language", language)).Expect(0, "simgrid run");
        if (language == "csharp")
        {
            await Child.Succeed(Child.Program[0], "build", At("start/it's new"), "--disable-build-servers");
        }

        (await SimGrid("run", At("start/it's new.yaml"), "--out", Out, "--replications", "100", "--only", "n=50")).Expect(0);
        var coverage = (await Summarize("--metric", "coverage", "--by", "method"))
            .ToDictionary(row => row["method"], row => row.Number("value"));
        Assert.InRange(coverage["sandwich"], Math.Max(0.88, coverage["ols"] + 0.05), 0.99);
        Directory.Delete(At("start"), recursive: true);
        (await SimGrid("replay", Out, "--scenario", "n=50,error=t3", "--method", "sandwich", "--replication", "3"))
            .Expect(0, "identical");
    }

    [Fact]
    public async Task A_script_and_what_it_depends_on_are_in_the_key_and_its_name_is_not()
    {
        Directory.CreateDirectory(At("lib"));
        Write("lib/k.R", "k <- 1");
        var study = Study("R", "source('lib/k.R')\nfit <- function(data, params) list(k = k)", "depends: [lib/k.R]");
        (await Run(study.Replace("depends: [lib/k.R]", "", StringComparison.Ordinal)))
            .Expect(2, "study.yaml:5", "lib/k.R", "'depends'");
        (await Run(study)).Expect(0);
        File.Move(At("m.R"), At("renamed.R"));
        study = study.Replace("m.R", "renamed.R", StringComparison.Ordinal);
        (await Plan(study)).Expect(0, "1 done");
        Write("lib/k.R", "k <- 2");
        (await Run(study)).Expect(0, "1 outdated", "the content of lib/k.R changed");
        Assert.Equal("2", (await Estimates())["k"]);
        File.AppendAllText(At("renamed.R"), "\nk <- 3");
        (await Plan(study)).Expect(0, "the content of renamed.R changed");
    }

    [Theory]
    [InlineData(
        "R", "n <- 0\nfit <- function(data, params) { n <<- n + 1; RNGkind('Wichmann-Hill'); list(n = n, u = runif(1)) }")]
    [InlineData(
        "py", "import random\nn = 0\ndef fit(data, params):\n  global n\n  n += 1\n  return {'n': n, 'u': random.gauss(0, 1)}")]
    public async Task No_fit_depends_on_those_before_it(string language, string script)
    {
        (await Run(Study(language, script, replications: 4), "--workers", "1")).Expect(0);
        (await SimGrid("replay", Out, "--replication", "4")).Expect(0, "identical");
    }

    [Fact]
    public async Task Pandas_and_numpy_are_used_and_seeded_where_they_are_installed()
    {
        await Tools.Require("Python with pandas", Tools.Python, "-c", "import pandas");
        Script("py", """
            import os, numpy as np, pandas as pd
            def generate(params):
                frame = pd.DataFrame({"y": np.random.default_rng().normal(size=6), "k": np.arange(6), "t": list("abcabc"),
                                      "g": pd.Categorical(list("zyzyzy"), ["z", "y"]), "b": np.random.rand(6) < 2})
                return {"data": frame, "truth": {"means": {"y": 0, "z": 1}}}
            def fit(data, params):
                text = pd.Series(["a"]).dtype
                assert list(data.dtypes) == ["float64", "int64", text, "category", "bool"], data.dtypes
                assert os.environ["OPENBLAS_NUM_THREADS"] == "1"
                return {"means": data.groupby("g").y.mean(), "u": np.random.rand(2), "last": data.k.max()}
            """);
        var study = Write("study.yaml", "{ name: a, replications: 2, data: { script: m.py }, methods: { m: { script: m.py } } }");
        foreach (var (command,
            phrase) in new[] { (new[] { "run", study, "--out", Out }, "2 done"),
                (["replay", Out, "--replication", "2"], "identical") })
        {
            using var run = new Child([.. Child.Program, .. command]);
            (await run.End()).Expect(0, phrase);
        }

        var means = (await Export("estimates")).Rows().FindAll(row => row["target"] == "means");
        Assert.Equal(["z 1", "y 0", "z 1", "y 0"], means.Select(row => $"{row["element"]} {row["truth"]}"));
        Assert.Equal(4, means.DistinctBy(row => row["estimate"]).Count());
    }
}
