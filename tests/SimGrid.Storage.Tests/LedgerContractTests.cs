using SimGrid.Numerics.Random;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Storage.Tests;

/// <summary>What both ledgers promise.</summary>
public abstract class LedgerContractTests : Workspace
{
    private static readonly Cell First = new(new Key(1), new Key(2));
    private static readonly Cell Second = new(new Key(1), new Key(3));

    [Fact]
    public Task Repeated_and_shuffled_commits_keep_the_first_success_or_else_the_first_failure() => Use(ledger =>
    {
        var random = new RandomStream(19);
        var expected = new SortedDictionary<int, LedgerEntry>();
        for (var round = 0; round < 40; round++)
        {
            var fits = Enumerable.Range(0, 3).Select(_ => Entry(First, 1 + random.Index(40), (FitStatus)random.Index(3), round))
                .ToList();
            ledger.Commit([new() { Fits = fits }]);
            foreach (var fit in fits)
            {
                var isNew = !expected.TryGetValue(fit.Replication, out var old);
                if (isNew || (old.Status != FitStatus.Ok && fit.Status == FitStatus.Ok))
                {
                    expected[fit.Replication] = fit;
                }
            }

            var range = new ReplicationRange(1 + random.Index(10), 10 + random.Index(40));
            var inRange = Enumerable.Range(range.First, range.Count).ToList();
            Assert.Equal(
                inRange.Except(expected.Keys),
                ledger.Missing(First, range).SelectMany(gap => Enumerable.Range(gap.First, gap.Count)));
            Assert.Equivalent(
                inRange.Intersect(expected.Keys).Select(replication => (expected[replication], Machine.This)),
                ledger.Entries(First, range).ToList(), strict: true);

            var statuses = expected.Values.Where(fit => fit.Replication <= range.Last).ToLookup(fit => fit.Status);
            var tally = ledger.Tallies(range.Last).GetValueOrDefault(First);
            Assert.Equal(
                (statuses.Sum(each => each.Count()), statuses[FitStatus.Ok].Count(), statuses[FitStatus.Timeout].Count()),
                (tally.Stored, tally.Ok, tally.TimedOut));
        }
    });

    [Fact]
    public Task Commits_from_many_threads_in_opposite_orders_store_each_fit_once() => Use(ledger =>
    {
        Parallel.For(0, 40, new ParallelOptions { MaxDegreeOfParallelism = 4 }, index =>
        {
            var fits = Enumerable.Range(1 + index, 20).SelectMany(each => new[] { Entry(First, each), Entry(Second, each) });
            ledger.Commit([new() { Fits = [.. index % 2 == 0 ? fits : fits.Reverse()] }]);
        });
        foreach (var cell in new[] { First, Second })
        {
            Assert.Equal(59, ledger.Tallies(100)[cell].Stored);
            Assert.Equal(59, ledger.Entries(cell, new(1, 100)).Count());
        }

        Assert.Equal([new(60, 100)], ledger.Missing(First, new(1, 100)));
        Assert.Empty(ledger.Missing(First, new(3, 7)));
    });

    [Fact]
    public Task Pages_are_bounded_and_lose_nothing() => Use(ledger =>
    {
        ledger.Commit([new() { Fits = [.. Enumerable.Range(1, 10_050).Select(each => Entry(First, each))] }]);
        ledger.Commit(
            [.. Enumerable.Range(1, 5)
                .Select(each => new LedgerChange { Fits = [new(Second, each, FitStatus.Ok, new byte[12 << 20])] })]);
        var all = new ReplicationRange(1, 20_000);
        Assert.InRange(ledger.Page(First, all).Count, 1, LedgerPages.MostRows);
        Assert.Equal(3, ledger.Page(Second, all).Count);
        Assert.Equal(Enumerable.Range(1, 10_050), ledger.Entries(First, all).Select(row => row.Entry.Replication));
        Assert.Equal(5, ledger.Entries(Second, all).Count());
    });

    [Fact]
    public Task Forgetting_removes_only_the_failures_named_and_the_folds_that_failed() => Use(ledger =>
    {
        ledger.Commit(
            [
                new() { Fits = [Entry(First, 1), Entry(First, 2, FitStatus.Failed), Entry(First, 3, FitStatus.Timeout)] },
                new() { Fits = [Entry(Second, 1, FitStatus.Timeout)], Folds = [(new Key(1), new(FitStatus.Ok, 1, 2))] },
                new() { Folds = [(new Key(2), new(FitStatus.Failed, 1, null, "no"))] },
            ]);
        var before = ledger.Tallies(3)[First];
        ledger.Forget([new StaleFits(First, FitStatus.Timeout)]);
        Assert.Equal(new Tally(2, 1, 0, before.Edits + 1), ledger.Tallies(3)[First]);
        Assert.Equal([new(3, 3)], ledger.Missing(First, new(1, 3)));
        Assert.Equal(1, ledger.Tallies(3)[Second].TimedOut);
        Assert.Equal([new Key(1)], ledger.FoldsAfter(default).Select(fold => fold.Key));
    });

    [Fact]
    public Task A_fold_gives_way_only_to_a_better_one_and_keeps_any_text() => Use(ledger =>
    {
        FoldResult[] offers =
        [
            new(FitStatus.Timeout, 2, null, "late"), new(FitStatus.Timeout, 1, null), new(FitStatus.Timeout, 3, null, "later"),
            new(FitStatus.Failed, 1, null, "'); DROP TABLE folds; -- \0é"), new(FitStatus.Ok, 1, 0.1 + 0.2),
            new(FitStatus.Ok, 2, 5),
        ];
        var key = new Key(UInt128.MaxValue);
        Assert.Null(ledger.Fold(key));
        foreach (var (offer, kept) in offers.Zip([0, 0, 2, 3, 4, 4]))
        {
            ledger.Commit([new() { Folds = [(key, offer)] }]);
            Assert.Equal(offers[kept], ledger.Fold(key));
        }

        Assert.Empty(ledger.FoldsAfter(key));
    });

    [Fact]
    public Task A_checkpoint_gives_way_to_a_later_one_or_another_build_and_goes_with_its_result() => Use(ledger =>
    {
        Checkpoint[] offers = [new("a", 5, [1]), new("a", 4, [2]), new("a", 6, [3]), new("b", 1, [4])];
        var key = new Key(7);
        foreach (var (offer, kept) in offers.Zip([0, 0, 2, 3]))
        {
            ledger.Commit([new() { Checkpoint = (key, offer) }]);
            Assert.Equivalent(offers[kept], ledger.Checkpoint(key), strict: true);
        }

        Assert.Equal(1, ledger.Checkpoints()[key]);
        ledger.Commit([new() { Fits = [Entry(First, 1)], SpentCheckpoints = [key] }]);
        Assert.Null(ledger.Checkpoint(key));
    });

    [Fact]
    public Task Notes_are_a_set_for_each_cell_and_go_with_its_last_fit() => Use(ledger =>
    {
        var version = new CellNote(NoteKind.Version, "R", "4.4");
        var finding = new CellNote(NoteKind.Finding, "odd", $"é\0{string.Concat(Enumerable.Range(0, 5000))}");
        var change = new LedgerChange
        {
            Fits = [Entry(First, 1) with { Saved = new("rds", [1]) }, Entry(First, 2, FitStatus.Failed), Entry(Second, 1)],
            Notes = [new(First, version), new(First, finding), new(Second, version)],
            Folds = [(new Key(1), new(FitStatus.Ok, 1, 2))],
        };
        ledger.Commit([change, change]);
        ledger.Commit([change]);
        Assert.Equal([version, finding], ledger.Notes(First).OrderBy(note => note.Kind));

        ledger.Forget([new StaleFits(First, FitStatus.Failed)]);
        Assert.Equal([new NotedCell(First, finding)], ledger.Notes(NoteKind.Finding));
        Assert.Single(ledger.FoldsAfter(default));

        ledger.Forget([new StaleFits(First, FitStatus.Ok)]);
        Assert.Empty(ledger.Notes(First));
        Assert.Equal([version], ledger.Notes(Second));
        Assert.Empty(ledger.FoldsAfter(default));
        Assert.Equal(new Tally(0, 0, 0, Edits: 4), ledger.Tallies(2)[First]);

        ledger.Commit([new() { Fits = [Entry(First, 1)] }]);
        Assert.Empty(ledger.SavedObjects(First, ReplicationRange.All));
    });

    [Fact]
    public Task Saved_objects_are_read_only_on_request_and_are_copied_both_ways_with_notes() => Use(ledger =>
    {
        using var plan = Load(Ols);
        var cell = plan.Layout.Cell(0, 0);
        var note = new CellNote(NoteKind.Version, "R", "4.4");
        var fits = Enumerable.Range(1, 3)
            .Select(each => Entry(cell, each) with { Saved = new("rds", new byte[(16 << 20) + each]) });
        using var writer = FolderWriter.Lock(new ResultsFolder(At("other")));
        writer.Adopt(StoredStudy.Of(plan, []), []);
        using var other = new FolderLedger(writer);
        other.Commit([new() { Fits = [.. fits], Notes = [new(cell, note)] }]);

        new LedgerCopy(plan.Layout, other, ledger).Everything();
        Assert.Equal([null, null, null], ledger.Page(cell, ReplicationRange.All).Select(row => row.Entry.Saved));
        Assert.Equal(2, ledger.Page(cell, ReplicationRange.All, withSaved: true).Count);

        other.Forget([new StaleFits(cell, FitStatus.Ok)]);
        new LedgerCopy(plan.Layout, ledger, other).Everything();
        Assert.Equal([note], other.Notes(cell));
        var sizes = other.SavedObjects(cell, ReplicationRange.All).Select(each => each.Saved.Content.Length - (16 << 20));
        Assert.Equal([1, 2, 3], sizes);
    });

    protected abstract Task Use(Action<ILedger> test);

    private static LedgerEntry Entry(Cell cell, int replication, FitStatus status = FitStatus.Ok, double seconds = 0) =>
        LedgerEntry.Of(cell, replication, new FitRecord(status, seconds));
}

public class FolderLedgerTests : LedgerContractTests
{
    protected override Task Use(Action<ILedger> test)
    {
        using var writer = FolderWriter.Lock(new ResultsFolder(Out));
        writer.Adopt(StoredStudy.Of(Load(Ols), []), []);
        using var ledger = new FolderLedger(writer);
        test(ledger);
        return Task.CompletedTask;
    }
}

[Trait("Tier", "Slow")]
public class ClusterLedgerTests(SharedPostgres postgres) : LedgerContractTests
{
    [Fact]
    public async Task A_study_is_the_same_from_another_folder_or_in_format_1()
    {
        using var database = await NewDatabase();
        var studies = new ClusterStudies(database);
        var wanted = StoredStudy.Of(Load(Ols), []) with { Home = new("/here", []) };
        var stored = studies.Store(wanted with { Home = new("/there", [".Rprofile"]) }, [])!;
        Assert.True(studies.Holds(stored, wanted));

        database.Execute("UPDATE simgrid.studies SET description = regexp_replace(description, ',\\s*\"home\":.*', '}')");
        Assert.Equal(0, studies.Stored(stored).FormatVersion);

        // Format 1 set no method aside.
        Assert.False(studies.Holds(stored, wanted));
        wanted = wanted with { KeepsGoing = true };
        Assert.True(studies.Holds(stored, wanted));
        Assert.False(studies.Holds(stored, wanted with { Only = ["n=10"] }));
    }

    private async Task<ClusterDatabase> NewDatabase()
    {
        var address = new ClusterAddress((await postgres.Server()).NewDatabase(), new("test"));
        var database = new ClusterDatabase(address, connections: 4, _ => { });
        ClusterSchema.Prepare(database);
        return database;
    }

    protected override async Task Use(Action<ILedger> test)
    {
        using var database = await NewDatabase();
        var studies = new ClusterStudies(database);
        test(studies.Ledger(studies.Store(StoredStudy.Of(Load(Ols), []), [])!));
    }
}
