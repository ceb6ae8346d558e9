using System.Text;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;

namespace SimGrid.Cli.Tests.Frozen;

public class MigrationTests(SharedPostgres postgres) : FrozenWorkspace
{
    private const string Outdated = "3 outdated: line: they failed on something that SimGrid now takes";

    // In the header of a SQLite file.
    private const int LastByteOfUserVersion = 63;

    private string Ledger => Path.Combine(Out, "ledger.sqlite");

    [Fact]
    public async Task Readers_leave_format_1_alone_and_the_first_writer_migrates_it()
    {
        UseFirstVersions();
        CopyToOut("format-1");
        var study = UnpackStudy(Out);
        var before = Snapshot();
        (await SimGrid("summarize", Out)).Expect(0);
        (await SimGrid("status", Out)).Expect(0);
        (await SimGrid("export", Out, "--saved", At("objects"))).Expect(0);
        (await SimGrid("report", Out, "--out", At("report.html"))).Expect(0);
        (await Plan(study)).Expect(0);
        Assert.Equal(before, Snapshot());

        (await SimGrid("resume", Out)).Expect(1, "0 new, 0 outdated");
        var ledger = File.ReadAllBytes(Ledger);
        Assert.Equal(2, ledger[LastByteOfUserVersion]);
        Assert.Contains("\"format_version\": 2", File.ReadAllText(At("out/manifest.json")), StringComparison.Ordinal);

        ledger[LastByteOfUserVersion] = 3;
        File.WriteAllBytes(Ledger, ledger);
        (await SimGrid("resume", Out)).Expect(2, "format version 3", "upgrade SimGrid");

        Dictionary<string, byte[]> Snapshot() =>
            Directory.GetFiles(Out, "*", SearchOption.AllDirectories).ToDictionary(file => file, File.ReadAllBytes);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Failures_of_format_1_that_are_none_today_run_again()
    {
        CopyWithFormerFailures();
        Assert.Equal(3, (await Status())!.Value.GetProperty("failed").GetInt32());
        (await SimGrid("resume", Out)).Expect(1, "21 done, 0 failed, 0 new, 3 outdated", Outdated, "an unlucky draw");
        (await SimGrid("resume", Out)).Expect(1, "21 done, 3 failed, 0 new, 0 outdated");
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_cluster_forgets_such_failures_only_of_a_study_stored_in_format_1()
    {
        CopyWithFormerFailures();
        using var cluster = await postgres.Cluster();
        using var database = new ClusterDatabase(new ClusterAddress(cluster.Url, new("test")), 1, _ => { });
        ClusterSchema.Prepare(database);
        var folder = new ResultsFolder(Out);
        using var writer = FolderWriter.Lock(folder);
        using var ledger = folder.Open();
        using var plan = folder.Restore(ledger.Study, Catalog);
        var outdated = new List<long>();

        Push();
        Push();
        cluster.Server.Query(cluster.Url, "UPDATE simgrid.studies SET description = description::jsonb - 'format_version'");
        Push();
        Assert.Equal([0, 3], outdated);

        void Push() => new ClusterExchange(database, writer)
            .Push(plan, [], new Renewal((_, _) => []), changes => outdated.Add(changes.Outdated));
    }

    // The frozen failures get, in a copy, a message of the same length that today would be no failure.
    private void CopyWithFormerFailures()
    {
        Tools.Require("Rscript");
        Tools.Require("python3");
        CopyToOut("format-1-scripts");
        var bytes = Encoding.Latin1.GetString(File.ReadAllBytes(Ledger));
        var changed = bytes.Replace("an unlucky draw", "b is not finite", StringComparison.Ordinal);
        File.WriteAllBytes(Ledger, Encoding.Latin1.GetBytes(changed));
    }
}
