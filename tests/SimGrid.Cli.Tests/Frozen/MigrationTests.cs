using System.Text.Json.Nodes;
using SimGrid.Storage.Folders;

namespace SimGrid.Cli.Tests.Frozen;

public class MigrationTests : FrozenWorkspace
{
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
        Assert.Equal(3, ledger[LastByteOfUserVersion]);
        Assert.Contains("\"format_version\": 3", File.ReadAllText(At("out/manifest.json")), StringComparison.Ordinal);

        ledger[LastByteOfUserVersion] = 4;
        File.WriteAllBytes(Ledger, ledger);
        (await SimGrid("resume", Out)).Expect(2, "format version 4", "upgrade SimGrid");

        Dictionary<string, byte[]> Snapshot() =>
            Directory.GetFiles(Out, "*", SearchOption.AllDirectories).ToDictionary(file => file, File.ReadAllBytes);
    }

    [Theory]
    [InlineData(1, null, true)]
    [InlineData(2, "First", true)]
    [InlineData(2, "Second", false)]
    [InlineData(2, null, false)]
    public void A_study_stored_in_edition_1_sets_no_method_aside_and_can_be_planned_again(
        int format, string? edition, bool isFirst)
    {
        using var plan = Load(Ols);
        var (description, scenarios) = StoredStudy.Of(plan, []).Pack();
        var old = JsonNode.Parse(description)!.AsObject();
        old["resolved"]!["edition"] = isFirst ? 1 : 2;
        old["edition"] = edition;
        old["format_version"] = format;
        if (format == 1)
        {
            old.Remove("format_version");
        }

        var stored = StoredStudy.Unpack(old.ToJsonString(), scenarios);
        Assert.Equal(isFirst, stored.KeepsGoing);
        using var again = stored.Restore(Catalog, _ => []);
        Assert.Equal(plan.Layout.Scenarios, again.Layout.Scenarios);
    }
}
