namespace SimGrid.Scripts.Tests;

/// <summary>No call sees what another did, and no script what another loaded.</summary>
[Trait("Tier", "Slow")]
public class IsolationTests(SharedPostgres postgres) : OwnCode
{
    private const string UnrulyInR = DrawsInR + """
        count <- 0
        elsewhere <- function(what, ...) do.call(what, list(...))
        fit <- function(data, params, replication) {
          seen <- c(count, getOption("mine", 0), nchar(Sys.getenv("MINE")), !file.exists("m.R"), length(dir(tempdir())),
                    file.exists("left"), "package:splines" %in% search(), RNGkind()[1] != "Mersenne-Twister")
          if (replication %% params$every == 0) {
            act <- (replication / params$every - 1) %% params$acts + 1
            switch(act, stop("no luck"), count <<- 1, options(mine = 1), elsewhere("Sys.setenv", MINE = "x"),
                   elsewhere("setwd", tempdir()), writeLines("", tempfile()), writeLines("", "left"), library(splines),
                   RNGkind("Wichmann-Hill"), tools::pskill(Sys.getpid(), 11), repeat {})
          }
          list(mu = mean(data$y), seen = sum(seen))
        }
        """;

    private const string UnrulyInPython = DrawsInPython + """
        import os, tempfile
        count = 0
        def fit(data, params, replication):
            global count
            seen = [count, np.geterr()["over"] == "raise", "MINE" in os.environ, not os.path.exists("m.py"),
                    len(os.listdir(tempfile.gettempdir())), os.path.exists("left")]
            if replication % params["every"] == 0:
                act = (replication // params["every"] - 1) % params["acts"] + 1
                if act == 1: raise ValueError("no luck")
                if act in (2, 8, 9): count = 1
                if act == 3: getattr(np, "seterr")(over="raise")
                if act == 4: os.environ.update(MINE="x")
                if act == 5: getattr(os, "chdir")(tempfile.gettempdir())
                if act == 6: tempfile.mkdtemp()
                if act == 7: open("left", "w").close()
                if act == 10: os.kill(os.getpid(), 11)
                while act == 11: pass
            return {"mu": np.mean(data["y"]), "seen": sum(seen)}
        """;

    [Theory]
    [InlineData("R")]
    [InlineData("py")]
    public async Task What_a_rare_fit_changes_is_set_back_before_the_next(string language)
    {
        var study = await Own(language, language == "R" ? UnrulyInR : UnrulyInPython, 1500, "every: 37, acts: 9");
        await AssertSameHoweverRun(study, exitCode: 1);
        Assert.Equal([0], (await Values("seen")).Distinct());
        Assert.All(await Failures("out"), failure => Assert.Contains("no luck", failure, StringComparison.Ordinal));
    }

    // A function's first change comes late among quick calls, where nothing has made the host look for one.
    [Theory]
    [InlineData("R")]
    [InlineData("py")]
    public async Task Whatever_a_rare_fit_changes_each_function_is_called_once_for_a_fit(string language)
    {
        await Needs(language);
        var log = At("calls");
        var methods = Enumerable.Range(1, 9).Select(act =>
        {
            var name = Script(language, language == "R" ? CountingInR(act) : CountingInPython(act), $"act{act}");
            return $"  m{act}: {{ script: {name}, depends: [m.{language}] }}\n";
        });
        var study = await Own(language, language == "R" ? CountingInR(0) : CountingInPython(0), 300);
        (await Run(study + string.Concat(methods), "--workers", "1")).Expect(1, "2,999 done, 1 failed");
        Assert.Equal([0], (await Export("estimates")).Rows().Where(row => row["target"] == "seen")
            .Select(row => row.Number("estimate")).Distinct());

        // The check of repeats has interpreters of its own, and makes four fits of each method.
        var byProcess = File.ReadAllLines(log).GroupBy(line => line.Split(' ')[0]).OrderByDescending(calls => calls.Count());
        var ordinary = byProcess.First().ToList();
        Assert.Equal((3300, 3300), (ordinary.Count, ordinary.Distinct().Count()));
        Assert.All(byProcess.Skip(1), calls => Assert.InRange(calls.Count(), 1, 8));

        // The log is opened while loading, since opening a file would make the host look.
        string CountingInR(int act) => UnrulyInR + $$"""

            log <- file("{{log}}", "a")
            note <- function(...) { cat(Sys.getpid(), ..., "\n", file = log); flush(log) }
            unruly <- fit
            generate <- function(replication) { note("generate", replication); list(y = rnorm(2)) }
            fit <- function(data, replication) {
              note({{act}}, replication)
              unruly(data, list(every = 1, acts = 9), if (replication == 150 && {{act}} > 0) {{act}} else 0.5)
            }
            """;

        string CountingInPython(int act) => UnrulyInPython + $$"""

            log = open("{{log}}", "a", buffering=1)
            unruly = fit
            def generate(replication): log.write(f"{os.getpid()} generate {replication}\n"); return {"y": np.random.rand(2)}
            def fit(data, replication):
                log.write(f"{os.getpid()} {{act}} {replication}\n")
                return unruly(data, {"every": 1, "acts": 9}, {{act}} if replication == 150 and {{act}} else 0.5)
            """;
    }

    [Theory]
    [InlineData("R", """
        fit <- function(data, replication) {
          seen <- file.exists("left")
          if (replication == 150) .Internal(file.create("left", FALSE))
          list(seen = seen)
        }
        """)]
    [InlineData("py", """
        import ctypes, os
        make_folder = ctypes.CDLL(None).mkdir
        def fit(data, replication):
            seen = os.path.exists("left")
            if replication == 150: make_folder(b"left", 0o700)
            return {"seen": seen}
        """)]
    public async Task A_file_that_compiled_code_leaves_is_seen_by_no_other_fit(string language, string script)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Calls the C library.");
        var study = await Own(language, (language == "R" ? DrawsInR : DrawsInPython) + script, 300);
        (await Run(study, "--workers", "1")).Expect(0, "300 done", "writes 'left'");
        Assert.Equal([0], (await Values("seen")).Distinct());
    }

    [Fact]
    public async Task Scripts_that_throw_crash_hang_or_change_state_give_the_same_bytes_however_they_are_run()
    {
        await Needs("py");
        var study = $$"""
            name: study
            replications: 1200
            data: { script: {{Script("R", UnrulyInR)}} }
            methods:
              timed: { script: m.R, every: 97, acts: 11, timeout: 2s }
              untimed: { script: m.R, every: 97, acts: 10 }
              python: { script: {{Script("py", UnrulyInPython)}}, every: 97, acts: 11, timeout: 2s }
            """;
        (await RunProcess(study, "one", "--workers", "1")).Expect(1);
        var failures = await Failures("one");
        Assert.All(
            ["no luck", "R was killed by signal 11", "Python was killed by signal 11", "timeout"],
            cause => Assert.Contains(failures, failure => failure.Contains(cause, StringComparison.Ordinal)));
        using (var run = Start(study, "--workers", "2"))
        {
            await run.Until(async () => await Stored() > 400);
            await run.Kill();
        }

        Assert.InRange(await Stored(), 400, 3599);
        (await RunProcess(study, "out", "--workers", "2")).Expect(1);
        using var cluster = await postgres.Cluster();
        await cluster.JoinMany(2, 1, "--allow-code");
        (await cluster.Run("run", At("one.yaml"), "--out", At("cluster"))).Expect(1);
        foreach (var folder in new[] { "out", "cluster" })
        {
            await AssertSameNumbers("one", folder);
            Assert.Equal(failures, await Failures(folder));
        }
    }

    [Fact]
    public async Task R_scripts_that_share_an_interpreter_keep_their_own_names_options_and_packages()
    {
        await Needs("R", "data.table", "MASS");
        Script("R", """
            library(MASS)
            options(contrasts = c("contr.sum", "contr.poly"))
            scale <- 2
            fit <- function(data, params) {
              data$state$n <- 99
              data.table::set(data$table, j = "y", value = 0)
              list(scale = scale, made = data$twice(1), mass = exists("ginv"), sum = getOption("contrasts")[[1]] == "contr.sum")
            }
            """, "first");
        Script("R", """
            scale <- 3
            fit <- function(data, params) list(
              scale = scale, made = data$twice(1), mass = exists("ginv"), sum = getOption("contrasts")[[1]] == "contr.sum",
              n = data$state$n, y = sum(data$table$y)
            )
            """, "second");
        var study = await Own("R", """
            scale <- 10
            generate <- function(params) {
              list(state = list2env(list(n = 1)), table = data.table::data.table(y = runif(1) + 5), twice = function(x) scale * x)
            }
            """, 20);
        await AssertSameHoweverRun(TwoMethods(study, "R"));
        Assert.Equal(["scale 2", "made 10", "mass 1", "sum 1"], await Distinct("first"));
        Assert.Equal(["scale 3", "made 10", "mass 0", "sum 0", "n 1"], (await Distinct("second")).Take(5));
        Assert.All(await Values("y", "second"), y => Assert.InRange(y, 5, 6));
    }

    [Fact]
    public async Task Python_scripts_share_a_helpers_classes_but_not_its_settings_or_each_others_data()
    {
        Write("kinds.py", "import enum\nclass Kind(enum.Enum): A = 1\nSETTINGS = {'k': 0}\nlevel = 0\n");
        const string Reading = """
            "k": kinds.SETTINGS["k"], "level": kinds.level, "same": data["kind"] is kinds.Kind.A, "x": data["x"].sum(),
            "big": fixed["big"].sum(), "frame": fixed["frame"]["a"].sum()
            """;
        Script("py", $$"""
            import kinds
            kinds.SETTINGS["k"], kinds.level = 1, 1
            def fit(data, params, fixed):
                result = { {{Reading}} }
                data["x"] *= 0
                fixed["big"] += 1
                fixed["frame"].loc[0, "a"] = 7
                return result
            """, "first");
        Script("py", $"import kinds\ndef fit(data, params, fixed): return {{ {Reading} }}", "second");
        var study = await Own("py", """
            import kinds, numpy as np, pandas as pd
            X = np.ones(3)
            def prepare(params): return {"big": np.zeros(1_000_000), "frame": pd.DataFrame({"a": np.zeros(1_000_000)})}
            def generate(params, rng): return {"x": X, "kind": kinds.Kind.A, "noise": rng.normal()}
            """, 20);
        await AssertSameHoweverRun(TwoMethods(study, "py") + "depends: [kinds.py]");
        Assert.Equal(["k 1", "level 1", "same 1", "x 3", "big 0", "frame 0"], await Distinct("first"));
        Assert.Equal(["k 0", "level 0", "same 1", "x 3", "big 0", "frame 0"], await Distinct("second"));
    }

    [Fact]
    public async Task An_interpreter_that_leaks_is_replaced_and_temporary_files_go()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Looks into /proc.");
        Script("R", """
            fit <- function(data, params) {
              writeBin(raw(1e6), tempfile())
              list(files = length(dir(tempdir())))
            }
            """, "disk");
        var study = await Own("py", DrawsInPython + """
            import functools
            @functools.cache
            def workspace(key): return bytearray(b"x") * 25_000_000
            def fit(data, params):
                workspace(data["y"][0])
                return {"rss_mb": int(open("/proc/self/statm").read().split()[1]) * 4096 / 1e6}
            """, 40);
        (await Run(study + "  disk: { script: disk.R }", "--workers", "1")).Expect(0);
        Assert.InRange((await Values("rss_mb")).Max(), 100, 600);
        Assert.Equal([1], (await Values("files", "disk")).Distinct());
    }

    private static string TwoMethods(string study, string language) =>
        study[..study.IndexOf("  m: ", StringComparison.Ordinal)]
        + $"  first: {{ script: first.{language} }}\n  second: {{ script: second.{language} }}\n";

    private async Task<List<string>> Distinct(string method) =>
    [
        .. (await Export("estimates")).Rows().Where(row => row["method"] == method)
            .Select(row => $"{row["target"]} {row["estimate"]}").Distinct(),
    ];

    private async Task<List<string>> Failures(string folder) =>
    [
        .. (await Export("fits", At(folder))).Rows().Where(row => row["status"] != "ok")
            .Select(row => $"{row["method"]} {row["replication"]} {row["status"]} {row["message"]}"),
    ];
}
