namespace SimGrid.Benchmarks;

/// <summary>A million fits of ten elements, each with every part, summarised by element and as a whole.</summary>
internal static class ElementBenchmark
{
    private const string Study = """
        name: elements
        replications: 1000000
        data: { script: coefficients.R }
        methods: { m: { script: coefficients.R } }
        """;

    public static void Run(TextWriter output)
    {
        using var folder = new ScratchFolder();
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Scripts", "coefficients.R"), folder.At("coefficients.R"));
        var results = folder.At("results");
        Measured.SimGrid("run", folder.Write("study.yaml", Study), "--out", results);
        output.WriteLine($"{"1,000,000 fits of 10 elements",-40}{"seconds",9}{"peak MB",9}");
        Show("baseline: summarize, pooled", Measured.SimGrid("summarize", results, "--format", "csv"));
        Show("summarize --elements", Measured.SimGrid("summarize", results, "--format", "csv", "--elements"));
        Show("summarize, as a table", Measured.SimGrid("summarize", results));

        void Show(string label, Measured use) => output.WriteLine($"{label,-40}{use.Seconds,9:F1}{use.PeakMegabytes,9:F0}");
    }
}
