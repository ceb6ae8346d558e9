using SimGrid.Core;
using SimGrid.Numerics.Random;
using SimGrid.Results;
using SimGrid.Studies;

namespace SimGrid.Tests.Results;

public class LedgerTests : Workspace
{
    [Fact]
    public void Repeated_and_shuffled_commits_store_each_fit_once_and_keep_the_first()
    {
        var (plan, folder, random) = (Load(Ols), new ResultsFolder(Out), new RandomStream(19));
        var cell = plan.Layout.Cell(1, 0);
        using var writer = FolderWriter.Lock(folder);
        writer.Adopt(plan, [], []);
        using var reader = folder.Open();
        var expected = new SortedDictionary<int, FitRecord>();
        for (var round = 0; round < 40; round++)
        {
            var fits = Enumerable.Range(0, 3)
                .Select(_ => (1 + random.Index(40), new FitRecord((FitStatus)random.Index(3), round))).ToList();
            writer.Ledger.Commit(
                [new() { Fits = [.. fits.Select(fit => LedgerEntry.Of(cell, fit.Item1, fit.Item2))] }], Machine.This);
            fits.ForEach(fit => expected.TryAdd(fit.Item1, fit.Item2));

            var range = new ReplicationRange(1 + random.Index(10), 10 + random.Index(40));
            var inRange = Enumerable.Range(range.First, range.Count).ToList();
            Assert.Equal(inRange.Except(expected.Keys),
                reader.Missing(cell, range).SelectMany(gap => Enumerable.Range(gap.First, gap.Count)));
            Assert.Equal(
                inRange.Intersect(expected.Keys).Select(replication => (replication, expected[replication].Seconds)),
                reader.Fits(cell, range).Select(fit => (fit.Replication, fit.Record.Seconds)));

            var statuses = expected.Where(fit => fit.Key <= range.Last).Select(fit => fit.Value.Status).ToList();
            var tally = reader.Count(cell, range.Last);
            Assert.Equal(
                (statuses.Count, statuses.Count(status => status == FitStatus.Ok),
                    statuses.Count(status => status == FitStatus.Timeout)),
                (tally.Stored, tally.Ok, tally.TimedOut));
        }
    }

    [Fact]
    public void A_record_of_every_kind_survives_its_encoding_and_a_cut_one_is_noticed()
    {
        string[] ids = ["a", "é,\"\n"];
        Target[] targets =
        [
            Target.Scalar("s", -0.0) with { Se = [double.Epsilon] },
            Target.Vector("v", new NumberedLabels(2), [0.1, 1e308]) with { Lower = [0, 1], Upper = [2, 3] },
            Target.Partition("p", ids, [5, 2]),
            Target.Selection("c", ids, [false, true]),
        ];
        var record = new FitRecord(FitStatus.Ok, 1.5)
        {
            Warnings = ["one", "två"],
            Tuning = [new("omega", 1, 0.5, 2, 300, 0.25, true), new("lambda", 2, -1, null, null, null, false)],
            Targets =
            [
                .. targets.Select(
                    target => new ScoredTarget(
                        target.Name, target.Elements is null, Scoring.Score(target, target.Values), target, target.Values)),
                new ScoredTarget("fit", false, [new("own", 2), new("undefined", null)]),
            ],
        };
        var bytes = FitCodec.Encode(record);
        Assert.Equivalent(record, new FitCodec().Decode(FitStatus.Ok, bytes), strict: true);
        Assert.All(
            Enumerable.Range(0, bytes.Length),
            length => Assert.Throws<InvalidDataException>(() => new FitCodec().Decode(FitStatus.Ok, bytes[..length])));
    }
}
