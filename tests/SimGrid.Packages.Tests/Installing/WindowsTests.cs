using System.Diagnostics;
using System.Text.Json;

namespace SimGrid.Packages.Tests.Installing;

/// <summary>The archive for Windows, under Wine.</summary>
[Collection(nameof(Clone))]
[Trait("Tier", "Slow")]
public class WindowsTests(Clone clone) : ProcessWorkspace
{
    // Runs the host in Linux's Python, for a python.exe that SimGrid started under Wine.
    private const string Bridge = """
        import json, os, sys
        prefix, launch = sys.argv[1:]
        def on_linux(path): return os.path.realpath(f"{prefix}/dosdevices/{path[:2].lower()}" + path[2:].replace("\\", "/"))
        given = json.load(open(launch))
        assert given["TMP"] == given["TEMP"] == given["TMPDIR"] and given["LC_COLLATE"] == "C"
        os.environ.update({name: given[name] for name in ("SIMGRID_GREETING", "SIMGRID_SEED")}, TMPDIR=on_linux(given["TMP"]))
        sys.path.insert(0, on_linux(given["SIMGRID_HOST"]))
        from simgrid_host import requests
        load = requests.ACTIONS["load"]
        requests.ACTIONS["load"] = lambda host, request: load(host, {**request, "folder": on_linux(request["folder"])})
        requests.serve()
        """;

    private string Study => Wine.PathOf(At("study.yaml"));

    private string Folder => Wine.PathOf(Out);

    [Fact]
    public async Task A_study_is_run_killed_resumed_and_reported_while_a_reader_holds_its_files()
    {
        var wine = await clone.Wine;
        var simgrid = wine.Exe("simgrid");
        Write("study.yaml", Ols.Replace("name: study", "name: étude", StringComparison.Ordinal));
        (await wine.Run(simgrid, "run", Study, "--out", Folder)).Expect(0, "étude: 2 scenarios", $"summarize {Folder}");

        string[] held = ["out/.simgrid/progress.json", "out/fits/part-001.parquet", "out/manifest.json"];
        using var reader = await Hold(wine, FileAccess.Read, held);
        using var spreadsheet = await Hold(wine, FileAccess.ReadWrite, "study.yaml");
        string[] larger = ["--replications", "30000"];
        using (var run = wine.Start([], [simgrid, "run", Study, "--out", Folder, "--workers", "1", .. larger]))
        {
            await run.Until(async () => await Done(wine) > 40);
            await run.Kill();
        }

        Assert.InRange(await Done(wine), 41, 59_999);
        (await wine.Run(simgrid, "resume", Folder)).Expect(3, @"out\manifest.json is open in another program");
        Assert.Equal(60_000, await Done(wine));

        await reader.Kill();
        (await wine.Run(simgrid, "resume", Folder)).Expect(0, "60,000 done, 0 failed, 0 new");
        Assert.Equal(60_000, DuckDb.Count(Out, "fits"));
        (await wine.Run(simgrid, "report", Folder)).Expect(0);
        var page = System.Net.WebUtility.HtmlDecode(File.ReadAllText(At("out/report.html")));
        Assert.Contains("étude", page, StringComparison.Ordinal);

        (await wine.Run([simgrid, "run", Study, "--out", Wine.PathOf(At("unbroken")), .. larger])).Expect(0);
        await AssertSameNumbers("unbroken", "out");
    }

    [Fact]
    public async Task R_is_found_in_the_registry_and_what_it_says_on_standard_error_is_told()
    {
        var wine = await clone.Wine;
        WriteStudy("m.R", "");
        (await wine.Run(wine.Exe("simgrid"), "plan", Study)).Expect(2, "Rscript is not on the PATH");

        var home = Wine.PathOf(Path.GetDirectoryName(wine.Program)!);
        (await wine.Run("reg", "add", @"HKLM\Software\R-core\R\4.4.1", "/v", "InstallPath", "/d", home, "/f")).Expect(0);
        (await wine.Run(wine.Exe("simgrid"), "plan", Study))
            .Expect(2, "R quit with exit code 200", "café is closed\n", $"I am {wine.Exe("Rscript")}");
    }

    [Fact]
    public async Task Control_c_reaches_no_interpreter_and_records_no_failure()
    {
        var wine = await clone.Wine;
        string[] pressing = [wine.Exe("terminal"), wine.Exe("keyboard"), Wine.PathOf(At("fitting"))];
        var ended = await DuringAFit(wine, pressing, run => run.End());
        ended.Expect(130, "Ctrl-C reaches 2 processes", "Interrupted with 0 done, 0 failed");
    }

    [Fact]
    public async Task Interpreters_and_their_children_end_when_simgrid_is_killed()
    {
        var wine = await clone.Wine;
        await DuringAFit(wine, [], async run =>
        {
            Assert.Equal(["python.exe", "reader.exe"], await StandIns(wine));
            return await run.Kill();
        });
        var waited = Stopwatch.StartNew();
        while (await StandIns(wine) is [var survivor, ..])
        {
            Assert.True(waited.Elapsed < TimeSpan.FromMinutes(1), $"{survivor} has outlived SimGrid.");
        }
    }

    private static async Task<List<string>> StandIns(Wine wine)
    {
        var running = (await wine.Run("winedbg", "--command", "info process")).Out;
        return [.. new[] { "python.exe", "reader.exe" }.Where(name => running.Contains(name, StringComparison.Ordinal))];
    }

    private async Task<Child> Hold(Wine wine, FileAccess access, params string[] files)
    {
        var sign = At($"holding-{access}");
        var paths = files.Select(At).Select(Wine.PathOf);
        var reader = wine.Start([], [wine.Exe("reader"), Wine.PathOf(sign), $"{access}", .. paths]);
        await reader.Until(() => Task.FromResult(File.Exists(sign)));
        return reader;
    }

    private async Task<long> Done(Wine wine)
    {
        var status = (await wine.Run(wine.Exe("simgrid"), "status", Folder, "--format", "json")).Expect(0);
        return JsonElement.Parse(status.Out).GetProperty("done").GetInt64();
    }

    private void WriteStudy(string script, string code)
    {
        Write(script, code);
        Write("study.yaml", $$"""
            name: study
            replications: 1
            data: { generator: linear }
            methods: { m: { script: {{script}} } }
            """);
    }

    /// <summary>Runs a study whose fit never ends, with the Python that the registry names.</summary>
    private async Task<Outcome> DuringAFit(Wine wine, string[] wrapper, Func<Child, Task<Outcome>> end)
    {
        const string key = @"HKCU\Software\Python\PythonCore\3.12\InstallPath";
        (await wine.Run("reg", "add", key, "/ve", "/d", Wine.PathOf(wine.Program), "/f")).Expect(0);
        WriteStudy("m.py", $"import time\ndef fit(data, params):\n  open('{At("fitting")}', 'w').close()\n  time.sleep(600)\n");
        string[] command = [.. wrapper, wine.Exe("simgrid"), "run", Study, "--out", Folder, "--workers", "1"];
        using var run = wine.Start(new() { ["STAND_IN_FOLDER"] = Wine.PathOf(Root) }, command);
        var hosts = new Dictionary<string, Child>();
        try
        {
            await run.Until(() =>
            {
                foreach (var launch in Directory.GetFiles(Root, "*.launch").Except(hosts.Keys).ToList())
                {
                    hosts[launch] = new Child("python3", "-B", "-c", Bridge, wine.Prefix, launch);
                }

                return Task.FromResult(File.Exists(At("fitting")));
            });
            return await end(run);
        }
        finally
        {
            hosts.Values.ToList().ForEach(host => host.Dispose());
        }
    }
}
