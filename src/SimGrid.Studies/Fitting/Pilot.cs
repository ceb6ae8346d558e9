using System.Diagnostics;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Searches;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Fitting;

/// <summary>
/// The cost of a method, from a few fits spread over the scenarios. A long chain is stopped early and scaled by its
/// progress, and a tuned method is timed by one fold and its final fit.
/// </summary>
public sealed class Pilot
{
    private const int MostScenarios = 8;
    private const int MostReplications = 200;
    private const double GoldenStep = 0.6180339887498949;
    private const double SecondsPerScenario = 0.1;

    private static readonly TimeSpan Budget = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestScalable = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(60);

    public Pilot(Plan plan, IReadOnlyList<int> scenarios, int method)
    {
        var total = Stopwatch.StartNew();
        IsMost = plan.Methods[method].Tuning?.Search is EgoSearch or WideningSearch;
        SecondsPerFit = Spread(scenarios).TakeWhile(_ => total.Elapsed < Budget)
            .Average(scenario => Time(plan, new FitRunner(plan, scenario, new FitStore()), method));
    }

    public double SecondsPerFit { get; }

    public int Fits { get; private set; }

    public int Failed { get; private set; }

    /// <summary>A fit of unknown length outlasted the pilot, so the cost is a lower bound.</summary>
    public bool IsLeast { get; private set; }

    /// <summary>The cost is that of a search that uses all its evaluations.</summary>
    public bool IsMost { get; }

    // Steps of the golden ratio cover the grid evenly however early they stop, and fall in step with no factor.
    private static IEnumerable<int> Spread(IReadOnlyList<int> scenarios) => Enumerable.Range(0, 8 * MostScenarios)
        .Select(step => scenarios[(int)((0.5 + (step * GoldenStep)) % 1 * scenarios.Count)]).Distinct()
        .Take(MostScenarios);

    private double Time(Plan plan, FitRunner runner, int method)
    {
        var tuning = plan.Methods[method].Tuning;
        var values = tuning?.Search.Known.Last() ?? [];
        var limit = plan.Layout.Methods[method].Timeout?.TotalSeconds;
        var costs = new List<double>();
        var clock = Stopwatch.StartNew();
        while (costs.Count < MostReplications && clock.Elapsed.TotalSeconds < SecondsPerScenario)
        {
            var replication = costs.Count + 1;
            var folds = 0.0;
            if (tuning is not null)
            {
                var task = new FoldTask(Step: 1, values, Repeat: 1, Fold: 1);
                var one = Piece(runner, stop => runner.RunFolds(method, replication, [task], limit, stop).Single().Status);
                folds = tuning.MostFits() * one;
            }

            var final = Piece(runner, stop => runner.RunAt(values, method, replication, limit, stop).Status);
            costs.Add(Math.Min(folds + final, limit ?? double.MaxValue));
            Fits++;
        }

        // The first fit also pays for compiling the model's code.
        return costs.Count == 1 ? costs[0] : costs.Skip(1).Average();
    }

    private double Piece(FitRunner runner, Func<CancellationToken, FitStatus> run)
    {
        using var stop = new CancellationTokenSource(Longest);
        using var scalable = new CancellationTokenSource(LongestScalable);
        using var early = scalable.Token.Register(() => stop.CancelAfter(runner.Progress is not null ? TimeSpan.Zero : Longest));
        var clock = Stopwatch.StartNew();
        try
        {
            if (run(stop.Token) != FitStatus.Ok)
            {
                Failed++;
            }

            return clock.Elapsed.TotalSeconds;
        }
        catch (OperationCanceledException)
        {
            IsLeast |= runner.Progress is null;
            return clock.Elapsed.TotalSeconds / (runner.Progress?.Share ?? 1);
        }
    }
}
