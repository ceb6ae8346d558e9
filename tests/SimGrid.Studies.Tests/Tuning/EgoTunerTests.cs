using SimGrid.Inputs.Messages;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Searches;

namespace SimGrid.Studies.Tests.Tuning;

public class EgoTunerTests
{
    private static readonly Parameter Any = new ScriptParameter("x", _ => { }, null);

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void It_finds_the_least_of_a_mixed_space_that_has_a_plateau_and_failures(int batch)
    {
        Dimension[] space = [Range(1e-4, 100, RangeScale.Log), Range(1, 40, isWhole: true), Categories(3)];
        var regrets = Enumerable.Range(0, 5).Select(seed =>
        {
            var told = Search(new EgoSearch(space, MaxEvaluations: 40, batch, Tolerance: 0), seed, Loss);
            Assert.Equal(40, told.DistinctBy(each => string.Join(' ', each.Values)).Count());
            Assert.All(told, each => Assert.InRange(each.Values[0], 1e-4, 100));
            Assert.All(told, each => Assert.Contains(each.Values[1], Enumerable.Range(1, 40).Select(whole => (double)whole)));
            return told.Min(each => each.Loss)!.Value;
        });

        Assert.InRange(regrets.Order().ElementAt(2), 0, 0.02);

        static double? Loss(double[] at) => at[1] > 35
            ? null
            : Math.Min(5, Math.Pow(Math.Log10(at[0]) + 1, 2) + Math.Pow((at[1] - 13) / 10, 2) + (at[2] == 1 ? 0 : 0.5));
    }

    [Fact]
    public void It_stops_when_all_is_tried_or_nothing_is_to_be_gained_and_survives_a_flat_loss()
    {
        Assert.Equal(6, Search(new EgoSearch([Range(1, 3, isWhole: true), Categories(2)], 30, 1, 0), 1, at => at[0]).Count);
        Assert.InRange(
            Search(new EgoSearch([Range(0, 1)], 30, 1, Tolerance: 1e-3), 1, at => 1 + Math.Pow(at[0] - 0.3, 2)).Count, 5, 15);
        Assert.Equal(12, Search(new EgoSearch([Range(0, 1)], 12, 1, 0), 1, _ => 7).Count);
    }

    private static ValueRange Range(double lower, double upper, RangeScale scale = RangeScale.Linear, bool isWhole = false) =>
        new(Any, lower, upper, scale, isWhole, AsFloat: false, new Place("test"));

    private static ListedValues Categories(int count) => new(Any, new Setting[count], Numbers: null);

    private static List<Evaluation> Search(EgoSearch search, int seed, Func<double[], double?> loss)
    {
        var told = new List<Evaluation>();
        while (search.Start(new Key((uint)seed)).Ask(told) is { Count: > 0 } candidates)
        {
            told.AddRange(candidates.Select(values => new Evaluation(values, loss(values), null)));
        }

        return told;
    }
}
