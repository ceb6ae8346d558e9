using SimGrid.Numerics.Random;
using SimGrid.Studies.Searches;

namespace SimGrid.Studies.Tests.Tuning;

public class WideningTunerTests
{
    // Standard test functions of one variable, each moved to [0, 1].
    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["Forrester"] = x => Math.Pow((6 * x) - 2, 2) * Math.Sin((12 * x) - 4),
        ["sines"] = x => Math.Sin(2.7 + (4.8 * x)) + Math.Sin(10 * (2.7 + (4.8 * x)) / 3),
        ["Sasena"] = x => -Math.Sin(10 * x) - Math.Exp(x / 10) + 10,
        ["parabola"] = x => 1 + Math.Pow(x - 0.3, 2),
    };

    public static TheoryData<string> Names => [.. Functions.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    [Trait("Tier", "Slow")]
    public void It_finds_the_minimum_of_a_noisy_function_in_few_evaluations(string name)
    {
        // Choosing the lowest of noisy values can itself cost two or three noise SDs.
        Assert.All(Regrets(name, Math.Sqrt), regret => Assert.InRange(regret, -1e-4, 0.03));

        // The search works on the square root. A function of the raw value is squeezed at its upper end, where a valley
        // that is only a little deeper than another can be missed.
        Assert.InRange(Regrets(name, x => x).Average(), 0, 0.01);
    }

    [Fact]
    public void The_upper_bound_grows_until_the_score_has_risen_and_the_search_stops_when_no_gain_is_expected()
    {
        var tuner = new WideningTuner(Settings([50, 500, 5000, 50000]));
        var told = Search(tuner, omega => (1 + Math.Pow((Math.Sqrt(omega) - 20) / 40, 2), 1e-10));
        Assert.Equal([0, 50, 500, 5000, 2500], told.Take(5).Select(each => each.Values[0]));
        Assert.InRange(told.Count, 6, 14);
        Assert.InRange(told.MinBy(each => each.Loss)!.Values[0], 360, 440);
        Assert.Empty(tuner.Warnings);
    }

    [Fact]
    public void A_score_that_never_rises_meets_the_cap_and_says_so()
    {
        var tuner = new WideningTuner(Settings([50, 500, 5000]));
        Assert.Equal([0, 50, 500, 5000, 2500], Search(tuner, _ => (1, 0)).Take(5).Select(each => each.Values[0]));
        Assert.Contains("capped at 5000", Assert.Single(tuner.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(9)]
    public void It_never_passes_its_evaluations(int most)
    {
        var random = new RandomStream(1);
        var settings = Settings([50, 500, 5000, 50000], most) with { Tolerance = 0 };
        Assert.Equal(most, Search(new WideningTuner(settings), _ => (100 + random.Normal(), null)).Count);
    }

    [Fact]
    public void Whole_candidates_are_tried_once_and_failures_are_avoided()
    {
        var settings = Settings([8]) with { IsWhole = true, Tolerance = 0 };
        var told = Search(new WideningTuner(settings), k => (k > 6 ? null : Math.Abs(k - 3) - 5, null));
        Assert.Distinct(told.Select(each => each.Values[0]));
        Assert.All(told, each => Assert.True(double.IsInteger(each.Values[0]) && each.Values[0] <= 8));
        Assert.Equal(3, told.MinBy(each => each.Loss)!.Values[0]);
    }

    /// <summary>How far above the minimum each search ends, as a share of the range. The noise SD is 1% of it.</summary>
    private static IEnumerable<double> Regrets(string name, Func<double, double> scale) =>
        Enumerable.Range(0, 16).Select(seed =>
        {
            // Each search sees another stretch of the function, half of them backwards, so that no start is a lucky one.
            var random = new RandomStream((uint)seed);
            var from = 0.12 * random.Uniform();
            var to = 1 - (0.18 * random.Uniform());
            double Function(double x) => Functions[name](double.Lerp(from, to, seed % 2 == 0 ? scale(x) : 1 - scale(x)));
            var all = Enumerable.Range(0, 10_001).Select(i => Function(i / 10_000.0)).ToList();
            var least = all.Min();
            var range = all.Max() - all.Min();
            var sd = 0.01 * (all.Max() - all.Min());
            var told = Search(new WideningTuner(Settings([1], most: 15)), x => (Function(x) + (sd * random.Normal()), sd * sd));
            return (Function(told.MinBy(each => each.Loss)!.Values[0]) - least) / range;
        });

    private static WideningSettings Settings(double[] uppers, int most = 30) => new("x", false, 0, uppers, 1.1, 1e-4, most);

    private static List<Evaluation> Search(WideningTuner tuner, Func<double, (double? Loss, double? Variance)> evaluate)
    {
        var told = new List<Evaluation>();
        while (tuner.Ask(told) is { Count: > 0 } candidates)
        {
            foreach (var values in candidates)
            {
                var (loss, variance) = evaluate(values[0]);
                told.Add(new Evaluation(values, loss, variance));
            }
        }

        return told;
    }
}
