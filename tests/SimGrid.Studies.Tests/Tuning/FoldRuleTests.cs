using SimGrid.Core;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;
using SimGrid.Scripts.Data;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Splitting;

namespace SimGrid.Studies.Tests.Tuning;

/// <summary>What each kind of folds promises, on seeded data of many sizes.</summary>
public class FoldRuleTests
{
    [Fact]
    public void Strata_are_shared_out_evenly() => ForManyData(new FoldRule { Stratify = "class" }, (data, splits) =>
    {
        AssertEachRowIsHeldOnce(data, splits);
        foreach (var each in Values(data, "class").Distinct())
        {
            var counts = splits.ConvertAll(split => split.Held.Count(row => Values(data, "class")[row] == each));
            Assert.InRange(counts.Max() - counts.Min(), 0, 1);
        }
    });

    [Fact]
    public void A_continuous_column_gives_each_fold_one_of_its_lowest_values() =>
        ForManyData(new FoldRule { Stratify = "y" }, (data, splits) =>
        {
            var lowest = Values(data, "y").Order().ElementAt(splits.Count - 1);
            Assert.All(splits, split => Assert.Single(split.Held, row => Values(data, "y")[row] <= lowest));
        });

    [Theory]
    [InlineData(null)]
    [InlineData("class")]
    public void Groups_stay_whole(string? stratify) =>
        ForManyData(new FoldRule { Group = "id", Stratify = stratify }, (data, splits) =>
    {
        AssertEachRowIsHeldOnce(data, splits);
        var ids = Values(data, "id");
        Assert.All(
            splits, split => Assert.Empty(split.Held.Select(row => ids[row]).Intersect(split.Training.Select(row => ids[row]))));
    });

    [Fact]
    public void Forward_folds_fit_all_that_is_earlier_and_nothing_else() =>
        ForManyData(new FoldRule { Order = "id" }, (data, splits) =>
    {
        var times = Values(data, "id");
        Assert.All(splits, split => Assert.Equal(
            Enumerable.Range(0, times.Length).Where(row => times[row] < split.Held.Min(held => times[held])), split.Training));
        Assert.Contains(splits[^1].Held, row => times[row] == times.Max());
    });

    [Fact]
    public void Blocks_are_connected_and_of_like_size() => ForManyData(new FoldRule { Blocks = true }, (data, splits) =>
    {
        AssertEachRowIsHeldOnce(data, splits);
        Assert.InRange(splits.Max(split => split.Held.Length), 1, 2 * splits.Min(split => split.Held.Length));
        foreach (var regions in splits.Select(split => split.Held.Select(row => data.Rows.Region[row]).ToHashSet()))
        {
            List<int> reached = [regions.First()];
            for (var at = 0; at < reached.Count; at++)
            {
                reached.AddRange([.. data.Graph!.Neighbours(reached[at]).ToArray().Where(regions.Contains).Except(reached)]);
            }

            Assert.Equal(regions.Count, reached.Count);
        }
    });

    private static double[] Values(DataSet data, string column) =>
        [.. data.Rows.Columns.First(each => each.Name == column).Values];

    private static void AssertEachRowIsHeldOnce(DataSet data, List<Split> splits)
    {
        var all = Enumerable.Range(0, data.Rows.Count);
        Assert.Equal(all, splits.SelectMany(split => split.Held).Order());
        Assert.All(splits, split => Assert.Equal(all, split.Training.Concat(split.Held).Order()));
        Assert.All(splits, split => Assert.NotEmpty(split.Held));
    }

    private static void ForManyData(FoldRule rule, Action<DataSet, List<Split>> check)
    {
        var random = new RandomStream(5);
        for (var trial = 0u; trial < 50; trial++)
        {
            var graph = Graph.Lattice(6 + random.Index(5), 6 + random.Index(5));
            var rows = Enumerable.Range(0, 2 * graph.NodeCount);
            Column[] columns =
            [
                new("y", [.. rows.Select(_ => random.Normal())]) { Role = "response" },
                new("class", [.. rows.Select(_ => Math.Floor(3 * random.Uniform() * random.Uniform()))]),
                new("id", [.. rows.Select(_ => (double)random.Index(20))]),
            ];
            var observed = new Observations
            {
                Labels = new NumberedLabels(2 * graph.NodeCount),
                Region = [.. rows.Select(row => row / 2)],
                Columns = columns,
            };
            var data = new DataSet { Rows = observed, Graph = graph };
            var folds = (rule with { Count = 2 + random.Index(5) }).Draw(FoldRows.Of(data), data, new Key(trial));
            check(data, [.. Enumerable.Range(0, folds.Count).Select(folds.At)]);
        }
    }
}
