using System.Text.Json;

namespace SimGrid.Testing;

/// <summary>Runs the built program as a user would. Results are read back in this process, which is quicker.</summary>
public abstract class ProcessWorkspace : Workspace
{
    /// <summary>A few seconds of fits, in many blocks and several parts.</summary>
    protected const string Lengthy = """
        name: study
        replications: 1500
        data: { generator: linear, error: t3 }
        grid: { n: [2, 30, 6000, 9000], sigma: [1, 2] }
        methods:
          ols: { model: ols, grid: { level: [0.9, 0.95] } }

        """;

    protected const int LengthyFits = 24_000;

    protected Child Start(string yaml, params string[] options) =>
        Child.SimGrid(["run", Write("study.yaml", yaml), "--out", Out, .. options]);

    protected async Task<Outcome> RunProcess(string yaml, string folder, params string[] options) =>
        await Child.Run([.. Child.Program, "run", Write($"{folder}.yaml", yaml), "--out", At(folder), .. options]);

    protected async Task<JsonElement?> Status() =>
        await SimGrid("status", Out, "--format", "json") is { Code: 0 } status ? JsonElement.Parse(status.Out) : null;

    protected async Task<long> Stored() =>
        await Status() is { } status ? status.GetProperty("done").GetInt64() + status.GetProperty("failed").GetInt64() : 0;

    protected async Task AssertSameNumbers(string expected, string actual)
    {
        foreach (var table in new[] { "metrics", "estimates", "tuning" })
        {
            Assert.Equal((await Export(table, At(expected))).Out, (await Export(table, At(actual))).Out);
        }
    }
}
