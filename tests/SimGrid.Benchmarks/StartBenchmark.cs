namespace SimGrid.Benchmarks;

/// <summary>How soon the program answers, beside the least that it can do.</summary>
internal static class StartBenchmark
{
    public static void Run(TextWriter output)
    {
        using var folder = new ScratchFolder();
        var study = folder.Write("study.yaml", "{ name: a, data: { generator: linear }, methods: { ols: { model: ols } } }");
        foreach (var command in new string[][] { ["--version"], ["--help"], ["plan", study], ["run", study] })
        {
            var times = Enumerable.Range(0, 5)
                .Select(round => Measured.SimGrid(
                    [.. command, .. command.Length > 1 ? ["--out", folder.At($"{round}")] : command[1..]]).Seconds);
            output.WriteLine($"{command[0]}: {times.Order().ElementAt(2):F2} s, the median of five");
        }
    }
}
