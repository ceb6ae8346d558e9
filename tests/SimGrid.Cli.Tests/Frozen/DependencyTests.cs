using System.Reflection;

namespace SimGrid.Cli.Tests.Frozen;

/// <summary>The directions of docs/architecture.md, as the compiled libraries show them.</summary>
public class DependencyTests
{
    // A project may use these, and whatever they may use.
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Numerics"] = [],
        ["Core"] = ["Numerics"],
        ["Models"] = ["Core"],
        ["Inputs"] = ["Core"],
        ["Scripts"] = ["Core", "Inputs"],
        ["Studies"] = ["Inputs", "Scripts"],
        ["Storage"] = ["Studies"],
        ["Reports"] = ["Storage"],
        ["Grains"] = ["Studies", "Storage"],
    };

    public static TheoryData<string> Libraries => [.. MayUse.Keys];

    [Fact]
    public void The_table_has_every_project()
    {
        var projects = Directory.GetDirectories(Path.Combine(Repository.Root, "src"), "SimGrid.*").Select(Path.GetFileName);
        Assert.Equal(MayUse.Keys.Append("Cli").Select(name => $"SimGrid.{name}").Order(), projects.Order());
    }

    [Theory]
    [MemberData(nameof(Libraries))]
    public void A_project_uses_only_those_below_it(string project)
    {
        var ours = Uses(project).Where(name => name.StartsWith("SimGrid", StringComparison.OrdinalIgnoreCase));
        Assert.Empty(ours.Except(Below(project).Select(name => $"SimGrid.{name}")));
    }

    [Theory]
    [InlineData("Orleans", "Grains")]
    [InlineData("YamlDotNet", "Inputs")]
    [InlineData("Microsoft.Data.Sqlite", "Storage")]
    [InlineData("OxyPlot", "Reports")]
    [InlineData("System.Diagnostics.Process", "Scripts", "Storage", "Grains")]
    public void A_library_is_known_only_to_the_projects_whose_job_it_is(string library, params string[] owners)
    {
        var users = MayUse.Keys.Where(project => Uses(project).Any(name => name.StartsWith(library, StringComparison.Ordinal)));
        Assert.Equal(owners, users);
    }

    [Fact]
    public void Models_know_nothing_of_files_processes_or_threads() => Assert.Empty(
        from file in Directory.GetFiles(Path.Combine(Repository.Root, "src/SimGrid.Models"), "*.cs", SearchOption.AllDirectories)
        from word in new[] { "File.", "Directory.", "Process.Start", "Thread", "Task.Run", "Parallel.", "Stopwatch", "DateTime" }
        where File.ReadAllText(file).Contains(word, StringComparison.Ordinal)
        select $"{file}: {word}");

    private static IEnumerable<string> Below(string project) => MayUse[project].Concat(MayUse[project].SelectMany(Below));

    private static IEnumerable<string> Uses(string project) =>
        Assembly.Load($"SimGrid.{project}").GetReferencedAssemblies().Select(each => each.Name!);
}
