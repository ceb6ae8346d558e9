using System.Text.RegularExpressions;

namespace SimGrid.Packages.Tests.Docs;

/// <summary>Follows each page from top to bottom in an empty folder, as a reader would.</summary>
public partial class ExampleTests : ProcessWorkspace
{
    private const string Prompt = "$ ", ROutput = "#>";

    public static TheoryData<string> Pages =>
    [
        "README.md",
        "CHANGELOG.md",
        .. Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Repository.Root, file)),
    ];

    [Theory]
    [Trait("Tier", "Slow")]
    [MemberData(nameof(Pages))]
    public async Task A_pages_examples_run_and_print_what_it_shows(string page)
    {
        var examples = Example.On(File.ReadAllText(Path.Combine(Repository.Root, page)));
        Tools.Require("Rscript");
        await Tools.Require("Python with SciPy, pandas and cloudpickle", Tools.Python, "-c", "import scipy, pandas, cloudpickle");
        Directory.CreateSymbolicLink(At("experiments"), Path.Combine(Repository.Root, "experiments"));
        foreach (var example in examples)
        {
            await Follow(example);
        }

        // A study that no command runs must at least be sound. So must the code, which is one session for each language.
        foreach (var study in examples.Where(example => example.Language == "yaml"))
        {
            (await Shell($"simgrid plan {study.File ?? Write("shown.yaml", study.Text)} --out unused")).Expect(0);
        }

        await RunSession(examples, "r", "Rscript");
        await RunSession(examples, "python", $"{Tools.Python} -B");
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void A_pages_links_lead_somewhere(string page)
    {
        var file = Path.Combine(Repository.Root, page);
        foreach (var link in Link().Matches(File.ReadAllText(file)).Select(found => found.Groups))
        {
            var target = link["path"].Length == 0 ? file : Path.Combine(Path.GetDirectoryName(file)!, link["path"].Value);
            Assert.True(Path.Exists(target), link[0].Value);
            if (link["heading"].Success)
            {
                Assert.Contains(link["heading"].Value, File.ReadLines(target).Where(line => line.StartsWith('#')).Select(Anchor));
            }
        }

        static string Anchor(string heading) =>
            string.Concat(heading.TrimStart('#', ' ').ToLowerInvariant().Where(c => char.IsLetterOrDigit(c) || c is ' ' or '-'))
                .Replace(' ', '-');
    }

    [GeneratedRegex(@"\]\((?<path>[^):#]*)(?:#(?<heading>[^)]+))?\)")]
    private static partial Regex Link();

    private static void AssertPrints(IEnumerable<string> shown, Outcome outcome)
    {
        var printed = $"{outcome.Out}\n{outcome.Error}".Split('\n').Select(Example.Steady).ToHashSet();
        var lacking = shown.Where(line => line != "..." && !printed.Contains(Example.Steady(line))).ToList();
        Assert.True(lacking.Count == 0, $"Not printed:\n{string.Join('\n', lacking)}\nin:\n{outcome.Out}\n{outcome.Error}");
    }

    private async Task Follow(Example example)
    {
        if (example.File is { } name)
        {
            Write(name, example.Text);
        }
        else if (example.Language == "sh")
        {
            (await Shell(example.Text)).Expect(0);
        }
        else if (example.Language == "console")
        {
            // Failed fits give the exit code 1.
            var commands = example.Lines.Where(line => line.StartsWith(Prompt, StringComparison.Ordinal)).ToList();
            var outcome = await Shell(string.Join('\n', commands.Select(line => $"{line[Prompt.Length..]} || [ $? = 1 ]")));
            AssertPrints(example.Lines.Except(commands), outcome.Expect(0));
        }
        else if (example.Language == "sql")
        {
            var query = example.Text.Replace("'results/", $"'{Root}/results/", StringComparison.Ordinal);
            Assert.NotEmpty(DuckDb.Query(Root, "", query));
        }
    }

    private async Task RunSession(List<Example> examples, string language, string interpreter)
    {
        var code = examples.Where(example => example.Language == language && example.File is null);
        var lines = code.SelectMany(example => example.Lines).ToList();
        if (lines.Count == 0)
        {
            return;
        }

        if (language == "r")
        {
            await RPackage.Install(At("sources"), At("library"));
        }

        var outcome = await Shell($"{interpreter} {Write("session", string.Join('\n', lines) + "\n")}");
        var shown = lines.Where(line => line.StartsWith(ROutput, StringComparison.Ordinal));
        AssertPrints(shown.Select(line => line[ROutput.Length..]), outcome.Expect(0));
    }

    private Task<Outcome> Shell(string commands) => Child.Run(
        "env", "-C", Root, "LANG=C.UTF-8", $"PATH={AppContext.BaseDirectory}:{Environment.GetEnvironmentVariable("PATH")}",
        $"R_LIBS={At("library")}", $"PYTHONPATH={Path.Combine(Repository.Root, "src/python")}", "bash", "-ec", commands);
}
