using System.Reflection;

namespace SimGrid.Tests.Frozen;

/// <summary>The directions of docs/architecture.md, as the compiled libraries show them.</summary>
public class DependencyTests
{
    [Theory]
    [InlineData("Numerics")]
    [InlineData("Core", "Numerics")]
    [InlineData("Models", "Core", "Numerics")]
    [InlineData("Studies", "Core", "Numerics")]
    [InlineData("Results", "Studies", "Core", "Numerics")]
    [InlineData("Grains", "Results", "Studies", "Core", "Numerics")]
    public void A_project_uses_only_those_below_it_and_only_grains_knows_orleans(string project, params string[] allowed)
    {
        var used = Uses($"SimGrid.{project}");
        Assert.Empty(used.Where(name => name.StartsWith("SimGrid", StringComparison.OrdinalIgnoreCase))
            .Except(allowed.Select(name => $"SimGrid.{name}")));
        Assert.Equal(project == "Grains", used.Exists(name => name.StartsWith("Orleans", StringComparison.Ordinal)));
    }

    [Fact]
    public void Models_know_nothing_of_files_processes_or_threads() => Assert.Empty(
        from file in Directory.GetFiles(Path.Combine(Repository.Root, "src/SimGrid.Models"), "*.cs", SearchOption.AllDirectories)
        from word in new[] { "File.", "Directory.", "Process.Start", "Thread", "Task.Run", "Parallel.", "Stopwatch", "DateTime" }
        where File.ReadAllText(file).Contains(word, StringComparison.Ordinal)
        select $"{file}: {word}");

    private static List<string> Uses(string assembly) =>
        [.. Assembly.Load(assembly).GetReferencedAssemblies().Select(each => each.Name!)];
}
