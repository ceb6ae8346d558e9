using SimGrid.Benchmarks;

var benchmarks = new Dictionary<string, Action<TextWriter>>
{
    ["throughput"] = ThroughputBenchmark.Run,
    ["tuning"] = TuningBenchmark.Run,
    ["kernels"] = KernelBenchmark.Run,
    ["clusters"] = ClusterSearchBenchmark.Run,
    ["monotone"] = MonotoneBenchmark.Run,
};

if (args.FirstOrDefault(name => !benchmarks.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine(
        $"Unknown benchmark '{unknown}'. Name any of {string.Join(", ", benchmarks.Keys)}, or none to run all.");
    return 2;
}

foreach (var name in args.Length > 0 ? args : [.. benchmarks.Keys])
{
    Console.WriteLine($"== {name}");
    benchmarks[name](Console.Out);
    Console.WriteLine();
}

return 0;
