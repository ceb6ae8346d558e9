using System.Diagnostics;

namespace SimGrid.Rig;

/// <summary>Two workers, each with a thread for every core and never idle. Neither may be given up or lose its study.</summary>
internal static class LoadTest
{
    private const string Study = """
        name: busy
        replications: 100000
        checkpoint_every: 5s
        data: { generator: spatiotemporal, per_cell: 2000 }
        methods:
          long: { model: composite-quantile, iterations: 3000 }
          short: { model: spatiotemporal-mean, iterations: 20 }
        """;

    public static async Task<int> Run(TimeSpan length, TextWriter output)
    {
        await using var server = await Postgres.Create();
        using var cluster = new TestCluster(server);
        var workers = await cluster.JoinMany(2, Environment.ProcessorCount);
        await cluster.Run("run", cluster.Write("busy.yaml", Study), "--out", cluster.At("out"), "--detach");
        var before = ProcessorTime();
        await Task.Delay(length);
        var share = (ProcessorTime() - before) / (length.TotalSeconds * Environment.ProcessorCount);
        var lines = cluster.Logs.Split('\n');
        var mishaps = lines.Count(line => line.Contains("does not answer") || line.Contains("Coordinating")) - 1;
        output.WriteLine(
            $"{length.TotalMinutes} minutes, {share:P0} of the cores, {cluster.Query<long>("SELECT count(*) FROM simgrid.fits")} "
            + $"fits, {mishaps} workers given up or replaced as coordinator");
        return mishaps == 0 ? 0 : 1;

        double ProcessorTime() => workers.Sum(worker => Process.GetProcessById(worker.Id).TotalProcessorTime.TotalSeconds);
    }
}
