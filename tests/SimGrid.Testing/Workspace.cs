using SimGrid.Cli;
using SimGrid.Cli.Output;
using SimGrid.Inputs.Messages;
using SimGrid.Models;
using SimGrid.Studies.Planning;

namespace SimGrid.Testing;

/// <summary>A test's own folder, with a study file in it and the command line run in this process.</summary>
public abstract class Workspace : IDisposable
{
    protected const string Ols = """
        name: study
        replications: 20
        data: { generator: linear }
        grid: { n: [10, 20] }
        methods:
          ols: { model: ols }

        """;

    static Workspace() => Tools.UsePython();

    protected Workspace() => Catalog = new Catalog([.. BuiltIn.Components, Probe, Ridge]);

    protected string Root { get; } = Directory.CreateTempSubdirectory("simgrid-test-").FullName;

    protected string Out => At("out");

    protected ProbeModel Probe { get; } = new();

    protected RidgeModel Ridge { get; } = new();

    protected Catalog Catalog { get; set; }

    public void Dispose()
    {
        Directory.Delete(Root, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string At(string name) => Path.Combine(Root, name);

    protected string Write(string name, string text)
    {
        File.WriteAllText(At(name), text);
        return At(name);
    }

    protected Plan Load(string yaml, StudyOverrides? overrides = null) =>
        StudyFile.Load(Write("study.yaml", yaml), Catalog, overrides);

    /// <summary>The message that refuses a study, with this folder left out of its paths.</summary>
    protected string Refusal(string yaml, StudyOverrides? overrides = null) =>
        Assert.Throws<InputException>(() => Load(yaml, overrides)).Message.Replace(
            Root + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);

    protected async Task<Outcome> SimGrid(params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        var code = await Task.Run(() => new App(Catalog, new Terminal(output, error)).Run(arguments));
        return new Outcome(code, output.ToString(), error.ToString());
    }

    protected Task<Outcome> Run(string yaml, params string[] options) =>
        SimGrid(["run", Write("study.yaml", yaml), "--out", Out, .. options]);

    protected Task<Outcome> Plan(string yaml, params string[] options) =>
        SimGrid(["plan", Write("study.yaml", yaml), "--out", Out, .. options]);

    protected async Task<Outcome> Export(string table, string? folder = null) =>
        (await SimGrid("export", folder ?? Out, "--table", table)).Expect(0);

    protected async Task<List<Dictionary<string, string>>> Summarize(params string[] options) =>
        (await SimGrid(["summarize", Out, "--format", "csv", .. options])).Expect(0).Rows();
}
