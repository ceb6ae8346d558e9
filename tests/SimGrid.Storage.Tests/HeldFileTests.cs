using SimGrid.Storage.Folders;
using SimGrid.Storage.Tables;

namespace SimGrid.Storage.Tests;

/// <summary>Files that cannot be replaced for a while, as on Windows when another program has them open.</summary>
public class HeldFileTests : ProcessWorkspace
{
    private const int SharingViolation = unchecked((int)0x80070020);

    [Fact]
    public void A_refused_operation_is_tried_until_it_succeeds()
    {
        var refusals = new Queue<Exception>([new UnauthorizedAccessException(), new IOException("in use", SharingViolation)]);
        var successes = 0;
        HeldFiles.Persist("file", TimeSpan.FromMinutes(1), () => successes += refusals.TryDequeue(out var no) ? throw no : 1);
        Assert.Equal(1, successes);
    }

    [Fact]
    public void A_lasting_refusal_names_the_file_and_any_other_fault_is_passed_on()
    {
        var held = Assert.Throws<HeldFileException>(
            () => HeldFiles.Persist("a.parquet", TimeSpan.Zero, () => throw new UnauthorizedAccessException()));
        Assert.StartsWith("a.parquet is open in another program", held.Message, StringComparison.Ordinal);
        Assert.Throws<FileNotFoundException>(() => HeldFiles.Read(At("absent")));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Held_files_stop_neither_the_fits_nor_the_other_parts_and_the_same_command_mends_them()
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && (await Child.Run("unshare", "-rm", "mount", "--bind", Root, Root)).Code == 0,
            "Needs Linux with user namespaces, to mount a file.");
        (await Run(Ols)).Expect(0);
        Write("out/.simgrid/scratch/leftover", "");

        // Nothing can replace or delete a file that is a mount point.
        const string script = """
            cd "$0"
            for file in .simgrid/progress.json .simgrid/scratch/leftover fits/part-001.parquet; do
              mount --bind $file $file || exit
            done
            exec "$@"
            """;
        var held = await Child.Run(
            ["unshare", "-rm", "sh", "-c", script, Out, .. Child.Program, "run", At("study.yaml"), "--out", Out,
                "--replications", "30"]);
        held.Expect(3, "part-001.parquet is open in another program", "Every fit reported as done is safe");
        Assert.Equal(60, await Stored());
        Assert.Equal(20 + 30, DuckDb.Count(Out, "fits"));

        (await Run(Ols, "--replications", "30")).Expect(0, "60 done, 0 failed, 0 new");
        Assert.Equal(60, DuckDb.Count(Out, "fits"));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Publishing_goes_on_after_a_fault()
    {
        (await Run(Ols)).Expect(0);
        var folder = new ResultsFolder(Out);
        var first = Path.Combine(folder.TableFolder(Table.All[0]), "part-001.parquet");
        var blocked = Path.Combine(folder.TableFolder(Table.All[^1]), "part-001.parquet");
        File.Delete(first);
        File.Delete(blocked);
        Directory.CreateDirectory(blocked);

        using var writer = FolderWriter.Lock(folder);
        using var ledger = folder.Open();
        using var publishing = new BackgroundPublisher(new TablePublisher(writer, ledger));
        await Until(() => File.Exists(first) && Directory.GetFiles(folder.Scratch).Length == 0);
        Directory.Delete(blocked);
        await Until(() => File.Exists(blocked));
    }

    private static async Task Until(Func<bool> condition)
    {
        for (var attempt = 0; !condition(); attempt++)
        {
            Assert.True(attempt < 6000, "The tables were never published.");
            await Task.Delay(20, TestContext.Current.CancellationToken);
        }
    }
}
