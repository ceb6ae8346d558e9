using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Studies.Fitting;

/// <summary>Notices replications with the same data, among the first that this process draws. Thread-safe.</summary>
internal sealed class IdenticalData
{
    private const int SketchesPerScenario = 32;
    private const int MostScenarios = 256;

    // Small discrete data sets can all be alike by chance.
    private const int LeastAllAlike = 20;
    private const int LeastBytesAllAlike = 400;

    private readonly OrderedDictionary<int, Dictionary<int, Sketch>> _scenarios = [];

    /// <summary>How many more of the scenario's data sets it would look at.</summary>
    public int Wanted(int scenario)
    {
        lock (_scenarios)
        {
            return Math.Max(0, SketchesPerScenario - (_scenarios.GetValueOrDefault(scenario)?.Count ?? 0));
        }
    }

    public Finding? Add(int scenario, int replication, Sketch sketch, Script generator)
    {
        lock (_scenarios)
        {
            var others = SketchesOf(scenario);
            others.Remove(replication);

            // Data that are equal by chance leave the random generators in different states.
            var hasTwin = others.ContainsValue(sketch);
            others[replication] = sketch;
            var areAllAlike = others.Count >= LeastAllAlike && sketch.Bytes >= LeastBytesAllAlike
                && others.Values.All(other => other.Data == sketch.Data);
            return hasTwin || areAllAlike ? FindingOf(generator, isSure: hasTwin && sketch.IsRandom) : null;
        }
    }

    private static Finding FindingOf(Script generator, bool isSure)
    {
        var seeding = generator.Language == Language.R ? "set.seed()" : "a fixed seed, as in default_rng(42) or random.seed(42),";
        return generator.Found(
            isSure ? Finding.RepeatedDraws : "identical data",
            $"{generator.Name} gives identical data in different replications, so they are not independent and the Monte Carlo "
            + $"SEs are too small. Remove {seeding} from generate: SimGrid seeds each replication itself");
    }

    private Dictionary<int, Sketch> SketchesOf(int scenario)
    {
        _scenarios.TryAdd(scenario, []);
        var sketches = _scenarios[scenario];
        if (_scenarios.Count > MostScenarios)
        {
            _scenarios.RemoveAt(0);
        }

        return sketches;
    }
}
