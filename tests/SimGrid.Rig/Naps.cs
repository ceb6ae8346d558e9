using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Rig;

/// <summary>An endless study of fits that sleep. Each says when it began, so a cluster's speed can be read afterwards.</summary>
public sealed class Naps(int milliseconds)
{
    public static double Now => (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;

    public string Study => "{ name: naps, replications: 9999999, data: { generator: linear, n: 3 }, "
        + $"methods: {{ nap: {{ model: nap, sleep: {milliseconds} }} }} }}";

    /// <summary>When the stored fits began, by their host.</summary>
    public static ILookup<string, double> Beginnings(string folder)
    {
        using var ledger = new ResultsFolder(folder).Open();
        var fits = ledger.Fits(ledger.Study.Layout.Cell(0, 0), ReplicationRange.All);
        return fits.ToLookup(fit => fit.Worker, Began);

        static double Began(StoredFit fit) =>
            fit.Record.Targets.SelectMany(target => target.Metrics).Single(metric => metric.Name == "began").Value!.Value;
    }

    /// <summary>The share of these threads' time that went into stored fits.</summary>
    public double Occupancy(IEnumerable<double> beginnings, int threads, double from, double to) =>
        beginnings.Count(began => began >= from && began < to) * milliseconds / 1000.0 / threads / (to - from);
}
