using Microsoft.Data.Sqlite;

namespace SimGrid.Cli.Tests.Processes;

[Trait("Tier", "Slow")]
public class TunedKillTests : ProcessWorkspace
{
    private const string Study = """
        name: tuned
        checkpoint_every: 200ms
        data: { generator: monotone-pair, shape: steps-same }
        methods:
          ego:
            model: monotone
            iterations: 600000
            omega: { tune: ego, folds: 4, repeats: 2, max_evaluations: 6, with: { iterations: 12000 } }
        """;

    private const int Folds = 4 * 2 * 6;

    [Fact]
    public async Task Kills_among_the_folds_and_in_the_final_chain_repeat_no_fold_and_change_no_byte()
    {
        using (var run = Start(Study))
        {
            await run.Until(async () => await Count("folds") >= 10);
            await run.Kill();
        }

        // A stored fold holds the time it took, so one that ran again and replaced it would not match.
        var early = Query("SELECT hex(key) || seconds FROM folds");
        Assert.InRange(early.Count, 10, Folds - 1);
        using (var run = Start(Study))
        {
            await run.Until(async () => await Count("folds") == Folds && await Count("checkpoints") == 1);
            await run.Kill();
        }

        var all = Query("SELECT hex(key) || seconds FROM folds");
        Assert.Empty(early.Except(all));
        Assert.Equal((0, 1), (await Stored(), await Count("checkpoints")));

        // The final fit takes over its checkpoint's time, which shows that it continued and did not start again.
        Query("UPDATE checkpoints SET seconds = 5000");
        var last = (await RunProcess(Study, "out")).Expect(0);
        Assert.DoesNotContain("fold", last.Error, StringComparison.Ordinal);
        Assert.Equal(all, Query("SELECT hex(key) || seconds FROM folds"));
        Assert.True((await Export("fits")).Rows()[0].Number("seconds") > 5000);

        (await RunProcess(Study, "unbroken")).Expect(0);
        await AssertSameNumbers("unbroken", "out");
    }

    [Theory]
    [InlineData("grid")]
    [InlineData("path")]
    [InlineData("random")]
    [InlineData("ego")]
    public async Task After_a_kill_in_any_search_only_the_folds_that_were_not_stored_are_run(string method)
    {
        Tools.Require("Rscript");
        Write("m.R", SearchStudy.Script(At("log")));
        string[] options = ["--only", $"method={method}", "--replications", "3"];
        using (var run = Start(SearchStudy.Yaml, [.. options, "--workers", "1"]))
        {
            await run.Until(async () => await Count("folds") >= 8);
            await run.Kill();
        }

        var early = await Count("folds");
        Assert.InRange(await Stored(), 0, 2);
        var callsBefore = File.ReadAllLines(At("log")).Length;
        (await RunProcess(SearchStudy.Yaml, "out", options)).Expect(0);
        var later = File.ReadAllLines(At("log"))[callsBefore..];

        // The killed interpreter may have finished one more line.
        Assert.InRange(later.Length, 1, await Count("folds") - early + 1);
        (await RunProcess(SearchStudy.Yaml, "unbroken", options)).Expect(0);
        await AssertSameNumbers("unbroken", "out");
    }

    private async Task<long> Count(string what) => (await Status())?.GetProperty(what).GetInt64() ?? 0;

    private List<string> Query(string sql)
    {
        using var ledger = new SqliteConnection($"Data Source={At("out/ledger.sqlite")};Pooling=false");
        ledger.Open();
        using var command = new SqliteCommand(sql, ledger);
        using var rows = command.ExecuteReader();
        return [.. rows.Cast<System.Data.IDataRecord>().Select(row => row.GetString(0))];
    }
}
