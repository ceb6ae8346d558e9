using System.Security.Cryptography;
using System.Text;
using SimGrid.Results;

namespace SimGrid.Tests.Frozen;

/// <summary>What released versions wrote. Never make these files or values again: change the code until they pass.</summary>
public class FormatTests : Workspace
{
    [Fact]
    public async Task A_folder_of_format_1_opens_whole_and_grows()
    {
        var kept = Path.Combine(Repository.Root, "tests/SimGrid.Runner.Tests/Frozen/format-1");
        foreach (var file in Directory.GetFiles(kept, "*", SearchOption.AllDirectories))
        {
            var copy = Path.Combine(Out, Path.GetRelativePath(kept, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        var before = await Task.WhenAll(Table.All.Select(table => Export(table.Name)));
        Assert.Equal(["0ac335f39dff2cca", "8dc387e3ed976edf", "593350ece7de28cf", "a0405854fba968b1"],
            before.Select(table => Hash(table.Out)));
        (await SimGrid("report", Out)).Expect(0);
        (await SimGrid("resume", Out)).Expect(1, "4 done, 2 failed, 0 new, 0 outdated");

        // The manifest's study is a study file, as JSON is YAML.
        File.Copy(Assert.Single(Directory.GetFiles(At("out/inputs"))), At("rows.csv"));
        var study =
            System.Text.Json.JsonElement.Parse(File.ReadAllText(At("out/manifest.json"))).GetProperty("study").GetRawText();
        (await Run(study, "--replications", "3")).Expect(1, "4 done, 2 failed, 12 new, 0 outdated");
        foreach (var (table, old) in Table.All.Zip(before))
        {
            Assert.Empty(old.Lines.Except((await Export(table.Name)).Lines));
        }

        Assert.Equal(18, DuckDb.Count(Out, "fits"));
    }

    [Fact]
    public void The_script_of_the_clusters_format_1_is_unchanged() =>
        Assert.Equal("8ceea8c78cb36dd4", Hash(Embedded.Text("Version1.sql")));

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..16];
}
