using SimGrid.Numerics.Random;

namespace SimGrid.Core.Tests;

public class ScoringTests
{
    private static readonly string[] Four = ["a", "b", "c", "d"];

    [Fact]
    public void Numbers_get_every_metric()
    {
        var target = Target.Vector("v", Four, [2, 0, 6, 4]) with { Lower = [1, 0, 5, 0], Upper = [3, 1, 7, 4] };
        var metrics = Score(target, Target.Vector("v", Four, [1, 2, 3, 4])); // errors 1, -2, 3, 0
        Assert.Equal(
            new Dictionary<string, double?>
            {
                ["mse"] = 3.5,
                ["rmse"] = Math.Sqrt(3.5),
                ["mad"] = 1.5,
                ["median_ad"] = 1.5,
                ["bias"] = 0.5,
                ["error_sd"] = Math.Sqrt(13.0 / 3),
                ["coverage"] = 0.5,
                ["width"] = 2.25,
            },
            metrics);
    }

    [Fact]
    public void A_large_bias_does_not_swamp_the_error_sd() =>
        Assert.Equal(
            1, Score(Target.Vector("v", Four[..3], [1e9 + 1, 1e9 + 2, 1e9 + 3]),
                Target.Vector("v", Four[..3], [0, 0, 0]))["error_sd"]);

    [Fact]
    public void A_scalar_has_no_error_sd() => Assert.Null(Score(Target.Scalar("s", 1), Target.Scalar("s", 3))["error_sd"]);

    [Fact]
    public void Elements_are_matched_by_name_not_position() =>
        Assert.Equal(0, Score(Target.Vector("v", ["d", "b"], [4, 2]), Target.Vector("v", Four, [1, 2, 3, 4]))["mse"]);

    [Fact]
    public void A_second_estimate_is_scored_against_the_truth_it_names() =>
        Assert.Equal(4, Score(Target.Scalar("top", 1) with { TruthName = "s" }, Target.Scalar("s", 3))["mse"]);

    [Fact]
    public void A_truth_can_score_part_of_a_target_with_or_without_its_intervals()
    {
        var target = Target.Vector("v", Four, [1, 2, 3, 4]) with { Lower = [0, 0, 0, 0], Upper = [5, 6, 7, 8] };
        var truth = Target.Vector("part", ["d", "b"], [4, 0]) with { Scores = "v" };
        var part = Scoring.PartOf(target, truth);
        Assert.Equal(("part", 2, 7), (part.Name, Score(part, truth)["mse"], Score(part, truth)["width"]));
        Assert.Null(Scoring.PartOf(target, truth with { IgnoresIntervals = true }).Lower);
    }

    [Fact]
    public void A_truth_of_another_shape_fails_the_fit()
    {
        Assert.Throws<FitException>(() => Score(Target.Scalar("v", 1), Target.Vector("v", Four, [1, 2, 3, 4])));
        Assert.Throws<FitException>(() => Score(Target.Vector("v", ["e"], [1]), Target.Vector("v", Four, [1, 2, 3, 4])));
    }

    [Fact]
    public void Without_a_truth_only_width_and_clusters_remain()
    {
        Assert.Equal([new Metric("width", 2)], Scoring.Score(Target.Scalar("s", 1) with { Lower = [0], Upper = [2] }, null));
        Assert.Equal([new Metric("clusters", 2)], Scoring.Score(Target.Partition("p", Four, [7, 7, 3, 7]), null));
    }

    [Fact]
    public void Rand_indices_match_a_count_of_all_pairs()
    {
        var random = new RandomStream(3);
        for (var trial = 0; trial < 200; trial++)
        {
            var labels = new NumberedLabels(8 + random.Index(20));
            int[] x = [.. labels.Select(_ => random.Index(4))], y = [.. labels.Select(_ => random.Index(3))];
            var pairs = new double[2, 2];
            for (var i = 0; i < x.Length; i++)
            {
                for (var j = 0; j < i; j++)
                {
                    pairs[x[i] == x[j] ? 1 : 0, y[i] == y[j] ? 1 : 0]++;
                }
            }

            var a = pairs[1, 1];
            var b = pairs[1, 0];
            var c = pairs[0, 1];
            var d = pairs[0, 0];
            var metrics = Score(Target.Partition("p", labels, x), Target.Partition("p", labels, y));
            Assert.Equal((a + d) / (a + b + c + d), metrics["rand"]!.Value, 1e-12);
            Assert.Equal(
                2 * ((a * d) - (b * c)) / (((a + b) * (b + d)) + ((a + c) * (c + d))), metrics["adjusted_rand"]!.Value, 1e-12);
            Assert.Equal(x.Distinct().Count(), metrics["clusters"]);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Equal_trivial_partitions_agree_fully(int step)
    {
        var partition = Target.Partition("p", Four, [0, step, 2 * step, 3 * step]);
        Assert.Equal(1, Score(partition, partition)["adjusted_rand"]);
    }

    [Theory]
    [InlineData("1110", "1001", 1.0 / 3, 0.5, 0.4)]
    [InlineData("0000", "1001", null, 0.0, 0.0)]
    [InlineData("0100", "0000", 0.0, null, 0.0)]
    [InlineData("0000", "0000", null, null, null)]
    public void A_selection_has_no_rate_whose_denominator_is_zero(
        string chosen, string truth, double? precision, double? recall, double? f1)
    {
        var metrics = Score(
            Target.Selection("s", Four, chosen.Select(c => c == '1')), Target.Selection("s", Four, truth.Select(c => c == '1')));
        Assert.Equal([precision, recall, f1], [metrics["precision"], metrics["recall"], metrics["f1"]]);
    }

    private static Dictionary<string, double?> Score(Target target, Target truth) =>
        Scoring.Score(target, Scoring.TruthOf(target, [truth])).ToDictionary(metric => metric.Name, metric => metric.Value);
}
