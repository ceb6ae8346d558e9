using SimGrid.Scripts;

namespace SimGrid.Storage.Tests;

public class SavedFileTests : StoredWorkspace
{
    [Fact]
    public async Task Each_object_gets_a_harmless_file_of_its_own()
    {
        string[] methods = ["plain_one", "../../up", "nul.x", "Twin", "twin", "a:b*?", "a|b<>", new('x', 99)];
        await Store(StudyOf(2, methods) + "grid: { sigma: [0.5] }", fit =>
        {
            byte[] content = [(byte)Array.IndexOf(methods, fit.Method)];
            return Ok() with { Saved = fit.Replication == 2 ? new SavedObject("rds", content) : null };
        });

        var listed = (await SimGrid("export", Out, "--saved", At("objects"))).Expect(0, "Wrote 8 files").Rows();
        Assert.Equal(methods, listed.Select(row => row["method"]));
        Assert.Equal(Enumerable.Range(0, 8), listed.Select(row => (int)File.ReadAllBytes(row["file"]).Single()));
        Assert.Equal(At("objects/sigma=0.5__plain_one__2.rds"), listed[0]["file"]);

        var names = Directory.GetFiles(At("objects")).Select(Path.GetFileName).ToList();
        Assert.Equal(8, names.Distinct(StringComparer.OrdinalIgnoreCase).Count());
        Assert.All(names, name => Assert.Matches(@"^sigma=0\.5__[\w-]{1,70}__2\.rds$", name));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task An_export_needs_a_table_or_a_folder_for_objects()
    {
        (await Run(Ols)).Expect(0);
        (await SimGrid("export", Out)).Expect(2, "give either --table");
        (await SimGrid("export", Out, "--saved", At("study.yaml"))).Expect(2, "give a folder");
        (await SimGrid("export", Out, "--saved", At("objects"))).Expect(0, "No fit has saved an object");
    }
}
