using System.Diagnostics;

namespace SimGrid.Studies;

/// <summary>The cost of a method, from a few fits spread over the scenarios.</summary>
/// <param name="CutShort">A fit outlasted the pilot, so the cost is only a lower bound.</param>
public sealed record Pilot(double SecondsPerFit, int Fits, int Failed, bool CutShort)
{
    private const int MostScenarios = 8;
    private const double SecondsPerScenario = 0.1;

    private static readonly TimeSpan Budget = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestFit = TimeSpan.FromSeconds(60);

    public static Pilot Time(Plan plan, IReadOnlyList<int> scenarios, int method)
    {
        var (costs, fits, failed) = (new List<double>(), 0, 0);
        var total = Stopwatch.StartNew();
        foreach (var scenario in Spread(scenarios).TakeWhile(_ => total.Elapsed < Budget))
        {
            using var limit = new CancellationTokenSource(LongestFit);
            var runner = new FitRunner(plan, scenario);
            var (clock, count, first) = (Stopwatch.StartNew(), 0, 0.0);
            try
            {
                while (count < Math.Max(2, plan.Layout.Replications) && clock.Elapsed.TotalSeconds < SecondsPerScenario)
                {
                    failed += runner.Run(method, ++count, limit.Token).Status == FitStatus.Ok ? 0 : 1;
                    first = count == 1 ? clock.Elapsed.TotalSeconds : first;
                }
            }
            catch (OperationCanceledException)
            {
                return new Pilot(costs.Append(LongestFit.TotalSeconds).Average(), fits + count, failed, CutShort: true);
            }

            // The first fit also pays for compiling the model's code.
            costs.Add(count == 1 ? first : (clock.Elapsed.TotalSeconds - first) / (count - 1));
            fits += count;
        }

        return new Pilot(costs.Average(), fits, failed, CutShort: false);
    }

    // Steps of the golden ratio cover the grid evenly however early they stop, and fall in step with no factor.
    private static IEnumerable<int> Spread(IReadOnlyList<int> scenarios) => Enumerable.Range(0, 8 * MostScenarios)
        .Select(step => scenarios[(int)((0.5 + (step * 0.6180339887498949)) % 1 * scenarios.Count)]).Distinct()
        .Take(MostScenarios);
}
