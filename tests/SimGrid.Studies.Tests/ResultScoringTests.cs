using SimGrid.Core;
using SimGrid.Studies.Fitting;

namespace SimGrid.Studies.Tests;

public class ResultScoringTests : Workspace
{
    private const double Missing = double.NaN;
    private const double Infinite = double.PositiveInfinity;

    private static readonly string[] Three = ["a", "b", "c"];
    private static readonly Target One = Target.Scalar("x", 1);

    private readonly List<string> _warnings = [];

    public static TheoryData<int, string> Faults => new()
    {
        { 0, "'x' has a negative se" },
        { 1, "'x' has a negative se or an interval that ends before it starts" },
        { 2, "the p-value of 'x' must be from 0 to 1, not 1.5" },
        { 3, "the fit gave no estimate" },
        { 4, "target 'x' is returned twice for the method 'a'" },
    };

    [Fact]
    public void A_vectors_metrics_are_over_the_elements_that_have_what_each_needs()
    {
        var vector = Target.Vector("v", Three, [1, Missing, 7]) with
        {
            Lower = [-1, 0, Missing],
            Upper = [2, Infinite, 9],
            PValue = [0.01, 0.5, Missing],
        };
        var metrics = Metrics(Score([vector], Target.Vector("v", Three, [0, -1, Missing]))[0]);
        Assert.Equal(1, metrics["bias"]);
        Assert.Equal(0.5, metrics["coverage"]);
        Assert.Equal(3, metrics["width"]);
        Assert.Equal(0.5, metrics["rejection"]);
    }

    [Fact]
    public void A_missing_flag_is_neither_chosen_nor_missed()
    {
        var truth = Target.Selection("s", Three, [true, true, false]);
        var metrics = Metrics(Score([Target.PartialSelection("s", Three, [1, Missing, 1])], truth)[0]);
        Assert.Equal((0.5, 1.0), (metrics["precision"], metrics["recall"]));
    }

    [Fact]
    public void An_empty_target_is_left_out_and_an_infinite_part_is_missing_with_a_warning()
    {
        var tested = Target.Scalar("test", Missing) with { PValue = [0.2] };
        var far = Target.Scalar("far", Infinite);
        var scored = Score([One with { Se = [Infinite] }, Target.Scalar("none", Missing), far, tested]);
        Assert.Equal(["x", "test"], scored.Select(target => target.Name));
        Assert.Null(scored[0].Estimates!.Se);
        Assert.Equal(2, _warnings.Count(warning => warning.EndsWith("taken as missing", StringComparison.Ordinal)));
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_result_that_cannot_be_right_fails_its_fit(int fault, string message)
    {
        Target[][] results =
        [
            [One with { Se = [-1] }],
            [One with { Lower = [Infinite], Upper = [0] }],
            [One with { PValue = [1.5] }],
            [Target.Scalar("x", Missing) with { Se = [1] }],
            [One with { Method = "a" }, One with { Method = "b" }, One],
        ];
        Assert.Contains(message, Assert.Throws<FitException>(() => Score(results[fault])).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_saved_object_is_a_result_and_a_model_may_leave_nothing_missing()
    {
        var nothing = new FitResult([Target.Scalar("x", Missing)]);
        Assert.Empty(ResultScoring.Score(nothing, SampleWith(), keepAll: false, allowsMissing: true, hasSaved: true));
        var refusal = Assert.Throws<FitException>(() => ResultScoring.Score(nothing, SampleWith(), keepAll: false));
        Assert.Equal("the estimate of 'x' is not finite (NaN)", refusal.Message);
    }

    private static Dictionary<string, double?> Metrics(ScoredTarget target) =>
        target.Metrics.ToDictionary(metric => metric.Name, metric => metric.Value);

    private Sample SampleWith(params Target[] truth) => Load(Ols).Sample(0, 1) with { Truth = truth };

    private List<ScoredTarget> Score(Target[] targets, params Target[] truth) =>
        ResultScoring.Score(new FitResult(targets), SampleWith(truth), keepAll: false, allowsMissing: true, warnings: _warnings);
}
