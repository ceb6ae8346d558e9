using SimGrid.Benchmarks;

var benchmarks = new Dictionary<string, Action<TextWriter>>
{
    ["throughput"] = ThroughputBenchmark.Run,
    ["elements"] = ElementBenchmark.Run,
    ["start"] = StartBenchmark.Run,
    ["tuning"] = TuningBenchmark.Run,
    ["lasso"] = PackageBenchmark.Lasso,
    ["searches"] = PackageBenchmark.Searches,
    ["cluster"] = ClusterBenchmark.Run,
    ["cluster-scale"] = ClusterBenchmark.Scale,
    ["scripts"] = ScriptBenchmark.Cheap,
    ["scripts-large"] = ScriptBenchmark.Large,
    ["packages"] = PackageBenchmark.Run,
    ["tables"] = InputBenchmark.Tables,
    ["kernels"] = KernelBenchmark.Run,
    ["quantiles"] = QuantileBenchmark.Run,
    ["quantile-mixing"] = MixingBenchmark.Quantiles,
    ["clusters"] = ClusterSearchBenchmark.Run,
    ["monotone"] = MonotoneBenchmark.Run,
    ["network-fit"] = NetworkFitBenchmark.Run,
    ["network-mixing"] = MixingBenchmark.Network,
    ["network-scale"] = NetworkFitBenchmark.Scale,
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
