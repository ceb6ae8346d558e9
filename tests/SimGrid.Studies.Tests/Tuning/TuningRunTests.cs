namespace SimGrid.Studies.Tests.Tuning;

public class TuningRunTests : Workspace
{
    private const string Grid = "penalty: { tune: grid, values: [0, 5, 500], folds: 4, repeats: 2 }";

    [Fact]
    public async Task Each_fold_is_recorded_and_the_lowest_mean_score_is_fitted_as_if_it_had_been_written_out()
    {
        (await Run(Study(Grid) + "  fixed: { model: ridge, grid: { penalty: [0, 5, 500] } }", "--replications", "6")).Expect(0);
        var tuning = (await Export("tuning")).Rows();
        var metrics = (await Export("metrics")).Rows()
            .ToLookup(row => (row["method"], row["replication"]), row => (row["metric"], row["value"]));
        Assert.Equal((6 * 3 * 8, 6L * 3 * 8), (tuning.Count, DuckDb.Count(Out, "tuning")));
        foreach (var fit in tuning.GroupBy(row => row["replication"]))
        {
            var best = fit.GroupBy(row => row["candidate"]).MinBy(candidate => candidate.Average(row => row.Number("score")))!;
            Assert.Equal(best, fit.Where(row => row["chosen"] == "true"));
            Assert.Equal(metrics[($"fixed[penalty={best.Key}]", fit.Key)].Append(("penalty", best.Key)).Order(),
                metrics[("tuned", fit.Key)].Order());
        }

        Assert.True(tuning.Where(row => row["chosen"] == "true").DistinctBy(row => row["candidate"]).Count() > 1);
        (await SimGrid("replay", Out, "--method", "tuned", "--replication", "2")).Expect(0, "identical");
    }

    [Fact]
    public async Task Folds_divide_each_region_evenly_are_the_same_for_all_candidates_and_never_see_the_holdout()
    {
        Write(
            "d.csv", "id,x,y,part\n" + string.Concat(
                Enumerable.Range(1, 26).Select(i => $"{(i <= 8 ? "a" : "b")},{i},{i * i},{(i > 24 ? "test" : "fit")}\n")));
        (await Run($$"""
            name: a
            data: { file: d.csv, region: id, response: y, covariates: x, holdout: { part: test } }
            methods: { tuned: { model: ridge, steps: 3, {{Grid[..^1]}}, with: { steps: 1 } } } }
            """)).Expect(0);
        var folds = Ridge.Starts.Where(start => start.PredictionOnly).ToList();
        var splits = folds.GroupBy(fold => string.Join(' ', fold.Data.Holdout!.Labels)).ToList();
        Assert.Equal(Enumerable.Repeat(3, 8), splits.Select(split => split.Count()));
        Assert.Equal(Enumerable.Repeat(2, 24),
            splits.SelectMany(split => split.Key.Split(' ')).CountBy(row => row).Select(row => row.Value));
        Assert.All(folds, fold =>
        {
            Assert.Equal<int>([0, 0, 1, 1, 1, 1], fold.Data.Holdout!.Region);
            Assert.Equal(
                Enumerable.Range(1, 24), fold.Data.Rows.Labels.Concat(fold.Data.Holdout.Labels).Select(int.Parse).Order());
            Assert.Empty(fold.Data.Holdout.Response);
        });
        Assert.Equal(24 + 3, Ridge.TakeSteps());

        var expected = folds.Where(fold => fold.Parameters.Penalty == 5).Select(fold =>
        {
            var x = fold.Data.Rows.Covariates[0].Values;
            var slope = x.Sum(a => a * a * a) / (x.Sum(a => a * a) + 5);
            return fold.Data.Holdout!.Covariates[0].Values.Average(a => Math.Pow((a * a) - (slope * a), 2));
        });
        Near.Equal(
            expected.Order(), (await Export("tuning")).Rows().Where(row => row["candidate"] == "5")
                .Select(row => row.Number("score")).Order(), 1e-8);
    }

    [Theory]
    [InlineData("distance")]
    [InlineData("closeness")]
    public async Task Crossed_grids_are_scored_by_a_figure_in_its_own_direction(string score)
    {
        var penalty = $"penalty: {{ tune: grid, values: [9, 4, 1], score: {score} }}";
        (await Run(Study(penalty + ", offset: { tune: grid, values: [0, 1] }"))).Expect(0);
        var tuning = (await Export("tuning")).Rows();
        Assert.Equal((12, 7), (tuning.Count, Ridge.Starts.Count));
        Assert.Equal(
            [("offset", "1", "", ""), ("penalty", "4", "", "")],
            tuning.Where(row => row["chosen"] == "true")
                .Select(row => (row["parameter"], row["candidate"], row["repeat"], row["fold"])));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task One_worker_finishes_many_tuned_fits_with_the_bytes_of_four()
    {
        var study = Study("penalty: { tune: ego, lower: 0, upper: 50, batch: 2, folds: 3, repeats: 2, max_evaluations: 7 }");
        (await Run(study, "--replications", "24", "--workers", "1")).Expect(0, "24 done");
        (await SimGrid("run", At("study.yaml"), "--out", At("four"), "--replications", "24", "--workers", "4")).Expect(0);
        foreach (var table in new[] { "tuning", "metrics", "estimates" })
        {
            Assert.Equal((await Export(table)).Out, (await Export(table, At("four"))).Out);
        }
    }

    [Fact]
    public async Task Folds_of_one_fit_run_side_by_side()
    {
        using var both = new Barrier(2);
        Ridge.BeforeStep = _ => Assert.True(both.SignalAndWait(TimeSpan.FromSeconds(60)));
        (await Run(Study("penalty: { tune: grid, values: [1], folds: 2, with: { steps: 1 } }"), "--workers", "2")).Expect(0);
        Assert.Equal(2, Ridge.TakeSteps());
    }

    [Fact]
    public async Task A_new_candidate_runs_only_its_own_folds()
    {
        (await Run(Study(Grid))).Expect(0);
        Ridge.Starts.Clear();
        (await Run(Study(Grid.Replace("5,", "5, 50,", StringComparison.Ordinal))))
            .Expect(0, "tuning penalty changed from grid 0 5 500 to grid 0 5 50 500");
        Assert.Equal(Enumerable.Repeat(50.0, 8),
            Ridge.Starts.Where(start => start.PredictionOnly).Select(start => start.Parameters.Penalty));
    }

    [Fact]
    public async Task The_rule_of_one_se_takes_the_simplest_near_the_best_and_runs_no_fold_of_its_own()
    {
        const string Tuning = "penalty: { tune: grid, values: [0, 1, 2, 4, 8, 16, 32, 64], folds: 4";
        var study = Study(Tuning + " }") + $"  simple: {{ model: ridge, {Tuning}, rule: one_se, simpler: high }} }}";
        (await Run(study, "--replications", "8", "--workers", "2")).Expect(0);
        Assert.Equal(8 * 8 * 4, Ridge.Starts.Count(start => start.PredictionOnly));
        var simple = (await Export("tuning")).Rows().Where(row => row["method"] == "simple");
        foreach (var fit in simple.GroupBy(row => row["replication"]))
        {
            var scores = fit.ToLookup(row => row.Number("candidate"), row => row.Number("score"));
            var best = scores.MinBy(candidate => candidate.Average())!;
            var most = best.Average() + Math.Sqrt(best.Sum(score => Math.Pow(score - best.Average(), 2)) / 3 / 4);
            var simplest = scores.Where(candidate => candidate.Average() <= most).Max(candidate => candidate.Key);
            Assert.Equal(simplest, fit.First(row => row["chosen"] == "true").Number("candidate"));
        }
    }

    [Fact]
    public async Task A_longer_random_search_reuses_the_shorter_and_only_an_edge_that_could_be_passed_is_reported()
    {
        const string Random = "penalty: { tune: random, lower: 4, upper: 4000, scale: log, score: distance, max_evaluations: ";
        (await Run(Study(Random + "200 }"))).Expect(0);
        var candidates = (await Export("tuning")).Rows().ConvertAll(row => row.Number("candidate"));
        Assert.InRange(candidates.Count(candidate => candidate < 40), 50, 85);
        Ridge.Starts.Clear();
        (await Run(Study(Random + "205 }"))).Expect(0);
        Assert.Equal(5 + 1, Ridge.Starts.Count);

        (await Run(Study("penalty: { tune: grid, values: [4, 5, 6], score: distance }"))).Expect(0, "lower edge of its range, 4");
        (await Run(Study("penalty: { tune: grid, values: [0, 9, 10], score: distance }"))).Expect(0);
        Assert.Equal("", (await Export("fits")).Rows()[0]["warnings"]);
    }

    [Fact]
    public async Task Outer_folds_of_a_file_predict_each_row_once_from_a_tuning_that_never_saw_it()
    {
        Write("d.csv", "id,x,y\n" + string.Concat(Enumerable.Range(1, 24).Select(i => $"{i % 8},{i},{i * i}\n")));
        var study = $$"""
            name: a
            data: { file: d.csv, response: y, covariates: x, columns: id }
            outer: { folds: 4, group: id }
            methods: { tuned: { model: ridge, {{Grid}} } }
            """;
        (await Plan(study))
            .Expect(0, "4 folds of random whole groups of id", "lowest cross-validated mse over 4 folds", "2 times");
        (await Run(study, "--workers", "1")).Expect(0, "4 done", "share rows");
        var predicted = (await Export("estimates")).Rows().FindAll(row => row["target"] == "prediction");
        Assert.Equal(Enumerable.Range(1, 24), predicted.Select(row => (int)row.Number("element")).Order());
        Assert.All(predicted, row => Assert.Equal(Math.Pow(row.Number("element"), 2), row.Number("truth")));
        Assert.Equal(8, predicted.DistinctBy(row => (row.Number("element") % 8, row["replication"])).Count());
        var outer = Ridge.Starts.Where(start => !start.PredictionOnly).Select(start => start.Data.Rows.Labels.ToHashSet())
            .ToList();
        Assert.All(
            Ridge.Starts.Where(start => start.PredictionOnly),
            inner => Assert.Contains(outer, rows => rows.SetEquals([.. inner.Data.Rows.Labels, .. inner.Data.Holdout!.Labels])));

        (await Run(study.Replace("group: id", "group: id, repeats: 2", StringComparison.Ordinal))).Expect(0, "4 new, 0 outdated");
        (await Run(study.Replace("folds: 4, g", "folds: 3, g", StringComparison.Ordinal))).Expect(0, "3 outdated");
        (await Run(study, "--replications", "5")).Expect(2, "its 4 outer folds");
    }

    [Fact]
    public async Task A_failing_candidate_is_left_out_with_a_warning_and_all_failing_fail_the_fit()
    {
        (await Run(Study(Grid + ", breaks_above: 100")))
            .Expect(0, "tuning left out candidates whose fits failed: at penalty = 500, too stiff");
        Assert.Equal(
            ["500"], (await Export("tuning")).Rows().Where(row => row["score"] == "").Select(row => row["candidate"]).Distinct());
        (await Run(Study(Grid + ", breaks_above: -1"))).Expect(1, "every candidate failed in tuning: at penalty = 0, too stiff");
    }

    [Fact]
    public async Task Retrying_runs_the_failed_folds_again()
    {
        Ridge.BeforeStep = _ => throw new IOException("a passing fault");
        (await Run(Study(Grid + ", steps: 1"))).Expect(1);
        Ridge.BeforeStep = null;
        (await Run(Study(Grid + ", steps: 1"), "--retry-failed")).Expect(0);
    }

    [Theory]
    [InlineData("steps: 100000000")]
    [InlineData("steps: 40")]
    public async Task A_timeout_covers_the_folds_together_and_reaches_inside_one(string length)
    {
        (await Run(Study($"{Grid}, {length}, sleep: 1, timeout: 200ms"), "--workers", "2")).Expect(1, "timeout of 0.2 s");
        Assert.InRange(Ridge.Starts.Count, 1, 7);
        Assert.Empty((await Export("tuning")).Rows());
    }

    [Fact]
    public async Task Poor_diagnostics_are_warned_of_in_the_summary()
    {
        Assert.DoesNotContain("converged", (await Run(Study("rhat: 1.01"))).Expect(0).Error, StringComparison.Ordinal);
        (await Run(Study("rhat: 1.2"))).Expect(0);
        (await SimGrid("summarize", Out)).Expect(0, "1 fit gave warnings", "may not have converged");
    }

    private static string Study(string settings) =>
        $"name: a\ndata: {{ generator: linear, n: 16, intercept: 0, slope: 0.4 }}\nmethods:\n  tuned: "
        + $"{{ model: ridge, {settings} }}\n";
}
