namespace SimGrid.Grains.Tests.Cluster;

[Trait("Tier", "Slow")]
public class TelemetryTests(SharedPostgres postgres) : Workspace
{
    [Fact]
    public async Task Two_workers_export_one_connected_trace_with_metrics_and_logs()
    {
        const string study = """
            name: traced
            replications: 2
            data: { generator: monotone-pair, shape: steps-same }
            methods:
              tuned: { model: monotone, iterations: 20000, omega: { tune: grid, values: [0, 1, 10], folds: 4 } }
            """;
        using var collector = new Collector();
        using var cluster = await postgres.Cluster();
        Point(cluster.Environment, collector);
        var workers = await cluster.JoinMany(2);
        cluster.Brake(100);
        (await Run(study, "--cluster", cluster.Url)).Expect(0);
        foreach (var worker in workers)
        {
            await worker.Signal("TERM");
            (await worker.End()).Expect(0);
        }

        var spans = collector.Spans.ToDictionary(span => span.Id);
        Assert.Single(spans.Values.DistinctBy(span => span.Trace));
        Assert.Equal(
            ["fold < tuning", "replication < scenario", "scenario < study", "study", "tuning < scenario"],
            spans.Values.Select(span => span.Parent == "" ? span.Name : $"{span.Name} < {spans[span.Parent].Name}").Distinct()
                .Order());
        Assert.Equal(2, spans.Values.Where(span => span.Name == "fold").DistinctBy(span => span.Process).Count());
        Assert.Contains("simgrid.folds", collector.Raw("metrics"), StringComparison.Ordinal);
        Assert.Contains("Coordinating traced.", collector.Raw("logs"), StringComparison.Ordinal);
        Assert.DoesNotContain(Postgres.Password, collector.Raw("logs") + collector.Raw("traces"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Cheap_fits_are_sampled_and_a_signal_can_be_turned_off()
    {
        using var collector = new Collector();
        var environment = Point(new() { ["OTEL_METRICS_EXPORTER"] = "none" }, collector);
        var study = Write(
            "study.yaml", Ols.Replace("[10, 20]", $"[{string.Join(',', Enumerable.Range(10, 2000))}]", StringComparison.Ordinal));
        using var run = new Child(environment, [.. Child.Program, "run", study, "--out", Out, "--replications", "2"]);
        (await run.End()).Expect(0);
        var spans = collector.Spans;
        Assert.InRange(spans.Count, 100, 2000);
        Assert.Equal([""], spans.Select(span => span.Parent).Except(spans.Select(span => span.Id)));
        Assert.Empty(collector.Raw("metrics"));
    }

    private static Dictionary<string, string> Point(Dictionary<string, string> environment, Collector collector)
    {
        environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Url;
        environment["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        return environment;
    }
}
