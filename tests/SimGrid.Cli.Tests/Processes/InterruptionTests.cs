using System.Globalization;
using System.Text.RegularExpressions;
using SimGrid.Numerics.Random;

namespace SimGrid.Cli.Tests.Processes;

[Trait("Tier", "Slow")]
public partial class InterruptionTests : ProcessWorkspace
{
    [Fact]
    public async Task Kills_at_random_moments_lose_nothing_repeat_nothing_and_change_no_byte()
    {
        const int kills = 10;
        var random = new RandomStream(23);
        string[] earlier = [];
        for (var kill = 0; kill < kills; kill++)
        {
            // The first kills fall in start-up, the next among commits, and the last where the tables are written.
            using var run = Start(Lengthy, "--keep-going");
            var goal = Math.Max(0, kill - 2) * LengthyFits / (kills - 3);
            await run.Until(async () => await Stored() >= goal);
            await Task.Delay(goal == 0 ? 150 + random.Index(900) : random.Index(60), TestContext.Current.CancellationToken);
            var killed = await run.Kill();
            if (await Status() is not { } status)
            {
                continue;
            }

            Assert.Equal(0, status.GetProperty("running").GetInt32());
            var reported = Progress().Matches(killed.Error)
                .Select(line => double.Parse(line.Groups[1].Value, CultureInfo.InvariantCulture));
            Assert.True(await Stored() >= reported.DefaultIfEmpty().Max());

            // A row of fits holds the time that the fit took, so one that ran twice would not match.
            var fits = (await Export("fits")).Lines;
            Assert.Empty(earlier.Except(fits));
            earlier = fits;
            if (File.Exists(At("out/fits/part-001.parquet")))
            {
                Assert.InRange(DuckDb.Count(Out, "fits"), 0, fits.Length - 1);
            }
        }

        (await RunProcess(Lengthy, "out", "--keep-going")).Expect(1);
        (await RunProcess(Lengthy, "unbroken", "--keep-going")).Expect(1);
        await AssertSameNumbers("unbroken", "out");
        Assert.Empty(earlier.Except((await Export("fits")).Lines));
        Assert.Equal(
            [(long)LengthyFits, (long)LengthyFits],
            DuckDb.Query(Out, "fits", "SELECT count(*), count(DISTINCT (scenario, method, replication)) FROM {0}")[0]);
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public async Task A_signal_stops_cleanly_with_the_finished_fits_published(string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs POSIX signals.");
        using var run = Child.SimGrid("run", Write("study.yaml", Lengthy), "--out", Out, "--replications", "1000000");
        await run.Until(async () => await Stored() > 100);
        await run.Signal(signal);
        (await run.End()).Expect(130, "Interrupted", "simgrid resume");
        Assert.Equal(await Stored(), DuckDb.Count(Out, "fits"));
        Assert.Equal("stopped", (await Status())!.Value.GetProperty("state").GetString());
    }

    [Fact]
    public async Task During_a_run_others_can_read_but_not_write_and_only_loopback_is_open()
    {
        var endless = Lengthy.Replace("1500", "10000000", StringComparison.Ordinal)
            .Replace("2, 30, ", "", StringComparison.Ordinal);
        using var run = Start(endless, "--workers", "2");
        await run.Until(async () => await Status() is { } status && status.GetProperty("running").GetInt32() > 0
            && status.GetProperty("seconds_left").ValueKind == System.Text.Json.JsonValueKind.Number && await Stored() > 0);
        await run.Until(() => Task.FromResult(run.Error.Contains(" left", StringComparison.Ordinal)));
        (await SimGrid("summarize", Out)).Expect(0, "coverage", "Partial results");
        Assert.InRange(DuckDb.Count(Out, "fits"), 0, await Stored());

        var manifest = File.ReadAllText(At("out/manifest.json"));
        (await RunProcess(Ols, "out")).Expect(3, "in use by another run");
        (await SimGrid("resume", Out)).Expect(3, "in use by another run");
        Assert.Equal(manifest, File.ReadAllText(At("out/manifest.json")));
        var stored = await Stored();
        await run.Until(async () => await Stored() > stored);
        if (OperatingSystem.IsLinux())
        {
            Assert.StartsWith("0100007F:", Assert.Single(Listeners(run.Id)), StringComparison.Ordinal);
        }
    }

    private static IEnumerable<string> Listeners(int process)
    {
        var sockets = Directory.GetFiles($"/proc/{process}/fd").Select(file => new FileInfo(file).LinkTarget).ToHashSet();
        return Directory.GetFiles($"/proc/{process}/net", "tcp*").SelectMany(File.ReadLines)
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(cells => cells[3] == "0A" && sockets.Contains($"socket:[{cells[9]}]")).Select(cells => cells[1]);
    }

    [GeneratedRegex(@"% ([\d,]+)/")]
    private static partial Regex Progress();
}
