using System.Collections.Concurrent;

namespace SimGrid.Scripts.Tests;

/// <summary>Studies whose generator and method are one script, <c>m.R</c> or <c>m.py</c>.</summary>
public abstract class OwnCode : ScriptWorkspace
{
    protected const string DrawsInR =
        "generate <- function(params) list(data = data.frame(y = rnorm(20)), truth = list(mu = 0))\n";

    protected const string DrawsInPython = """
        import numpy as np
        def generate(params): return {"data": {"y": np.random.normal(size=20)}, "truth": {"mu": 0}}

        """;

    // Asking takes as long as many a test.
    private static readonly ConcurrentDictionary<string, string> Found = [];

    protected static async Task Needs(string language, params string[] packages)
    {
        string[] usual = language == "R" ? ["stats"] : ["numpy", "pandas"];
        var names = string.Join(", ", packages.Concat(usual).Select(package => $"'{package}'"));
        if (Found.ContainsKey(names))
        {
            return;
        }

        string[] command = language == "R"
            ? [Tools.Require("Rscript"), "-e", $"for (name in c({names})) find.package(name)"]
            : [Tools.Python, "-c", $"import importlib.util as u; assert all(map(u.find_spec, [{names}]))"];
        Found[names] = await Tools.Require($"{language} with {names}", command);
    }

    /// <summary>The lines of a test that are too short to deserve a string of their own.</summary>
    protected static string Lines(string text) => text.Replace(" // ", "\n", StringComparison.Ordinal) + "\n";

    protected async Task<string> Own(string language, string script, int replications, string keys = "")
    {
        await Needs(language);
        var file = Script(language, script);
        return $$"""
            name: study
            replications: {{replications}}
            data: { script: {{file}} }
            methods:
              m: { script: {{file}}, {{keys}} }

            """;
    }

    protected async Task<List<double>> Values(string target, string method = "m", string column = "estimate") =>
    [
        .. (await Export("estimates")).Rows().Where(row => row["target"] == target && row["method"] == method)
            .Select(row => row.Number(column)),
    ];

    protected async Task<Dictionary<string, string>> Measure(string target, string metric, string method = "m") =>
        (await Summarize("--target", target, "--metric", metric)).Single(row => row["method"] == method);

    /// <summary>Within four Monte Carlo SEs.</summary>
    protected async Task AssertMeasure(double expected, string target, string metric, string method = "m")
    {
        var row = await Measure(target, metric, method);
        Assert.Equal(expected, row.Number("value"), 4 * row.Number("mcse"));
    }

    /// <summary>Runs it whole on one worker into <c>one</c>, and in two sittings on two into <c>out</c>.</summary>
    protected async Task AssertSameHoweverRun(string study, int exitCode = 0)
    {
        var file = Write("study.yaml", study);
        var whole = (await SimGrid("run", file, "--out", At("one"), "--workers", "1")).Expect(exitCode);
        Assert.DoesNotContain("not repeatable", whole.Error, StringComparison.Ordinal);
        await Run(study, "--workers", "1", "--replications", "1");
        (await Run(study, "--workers", "2")).Expect(exitCode);
        await AssertSameNumbers("one", "out");
    }

    protected async Task<Outcome> RunWith(Dictionary<string, string> environment, string study, params string[] options)
    {
        using var run = new Child(environment, [.. Child.Program, "run", Write("study.yaml", study), "--out", Out, .. options]);
        return await run.End();
    }
}
