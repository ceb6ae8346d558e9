using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Summarising;

namespace SimGrid.Reports.Summaries;

/// <summary>The measures that a script gives. It is called for one scenario at a time, even where they are pooled.</summary>
/// <param name="reference">The place of the method that the others are compared with.</param>
internal sealed class OwnMeasures(
    ResultSet results, SummaryQuery query, SummaryScript script, MetricChoice metrics, int? reference)
{
    private const int MostTroubles = 8;

    private readonly OrderedDictionary<string, List<(int Scenario, int Method)>> _troubles = [];
    private readonly List<string> _names = [];
    private bool _hasPooled;
    private bool _isNameTaken;

    /// <summary>Some of its measures may be unknown, since it could not run or was at fault.</summary>
    public bool IsInDoubt { get; private set; } = script.Summarise is null;

    public List<Measure>[] Measure(IReadOnlyList<int> scenarios, Group group)
    {
        var isNameTaken = group.Methods.Any(method => method.Targets.ContainsKey(SummaryCode.Target));
        _isNameTaken |= isNameTaken;
        if (script.Summarise is null || isNameTaken)
        {
            return [.. results.Methods.Select(_ => new List<Measure>())];
        }

        _hasPooled |= scenarios.Count > 1;
        var byScenario = scenarios.Select(Summarise).ToList();
        return [.. results.Methods.Select((_, method) => MeasuresOf(method, byScenario.ConvertAll(each => each[method])))];
    }

    public IEnumerable<string> Notes()
    {
        foreach (var note in script.Notes)
        {
            yield return note;
        }

        if (_isNameTaken)
        {
            yield return $"{script.Name} is not used where a method gives a target named '{SummaryCode.Target}'. Rename that.";
        }

        foreach (var (trouble, cells) in _troubles.Take(MostTroubles))
        {
            var (scenario, method) = cells[0];
            var where = results.At(scenario);
            var others = cells.Count > 1 ? $" and in {Wording.Count(cells.Count - 1, "more case")}" : "";
            var label = Wording.Quote(results.Methods[method].Label);
            var stop = trouble.EndsWith('?') ? "" : ".";
            yield return $"For {label}{where}{others}, summarise in {script.Name} {trouble}{stop}";
        }

        if (_troubles.Count > MostTroubles)
        {
            yield return $"{script.Name} had {Wording.Count(_troubles.Count - MostTroubles, "more trouble")} of other kinds.";
        }

        if (_hasPooled && _names.Count > 0)
        {
            yield return $"{script.Name} summarises one scenario at a time. Where --by pools scenarios, each of its measures is "
                + "the mean of theirs, weighted by their fits.";
        }
    }

    // Scenarios are independent and fixed, as they are for the built-in measures. One that lacks the measure leaves no mean.
    private static Measure Pooled(string name, IEnumerable<Estimate> estimates)
    {
        var parts = estimates.Where(part => part.Count > 0).ToList();
        var count = parts.Sum(part => part.Count);
        var value = count == 0 ? double.NaN : parts.Sum(part => Weight(part) * part.Value);
        var mcse = Math.Sqrt(parts.Sum(part => Math.Pow(Weight(part) * part.Mcse, 2)));
        var measure = Summaries.Measure.Of(new(SummaryCode.Target), name, new(value, mcse), count);
        return measure with { IsOwn = true };

        double Weight(Estimate part) => (double)part.Count / count;
    }

    private static Estimate EstimateOf(string name, OwnSummary summary) => summary.Find(name) is { } number
        ? new Estimate(number.Value, Bootstrap.Mcse(number.Resampled, summary.Replications), summary.Replications)
        : new Estimate(double.NaN, double.NaN, summary.Replications);

    private static Estimate DifferenceOf(string name, Pair pair)
    {
        var count = pair.Ours.Replications;
        if (pair.Ours.Find(name) is not { } ours || pair.Theirs.Find(name) is not { } theirs)
        {
            return new Estimate(double.NaN, double.NaN, count);
        }

        var differences = ours.Resampled.Zip(theirs.Resampled, (first, second) => first - second).ToList();
        return new Estimate(ours.Value - theirs.Value, Bootstrap.Mcse(differences, count), count);
    }

    private static Dictionary<string, Estimate> ByName(OwnSummary summary, Func<string, Estimate> estimate) =>
        summary.Numbers.ToDictionary(number => number.Name, number => estimate(number.Name));

    private static List<ResultRow> Among(List<ResultRow> rows, List<ResultRow> others)
    {
        var replications = others.Select(row => row.Replication).ToHashSet();
        return rows.FindAll(row => replications.Contains(row.Replication));
    }

    private List<Measure> MeasuresOf(int method, List<Outcome> outcomes)
    {
        // A method that has nothing to show keeps its row in the table.
        var given = outcomes.SelectMany(outcome => outcome.Values.Keys).ToHashSet();
        var isBlank = given.Count == 0 && outcomes.Exists(outcome => outcome.IsFaulty);
        var measures = new List<Measure>();
        foreach (var name in _names.Where(name => isBlank || given.Contains(name)).Where(metrics.OfferOwn))
        {
            var measure = Pooled(name, outcomes.Select(outcome => Find(outcome.Values, name, outcome.Fits)));
            if (reference is not null && method != reference)
            {
                var difference = Pooled(name, outcomes.Select(outcome => Find(outcome.Differences, name, outcome.Pairs)));
                measure = measure with { Difference = difference };
            }

            measures.Add(measure);
        }

        return measures;

        static Estimate Find(Dictionary<string, Estimate> estimates, string name, int count) =>
            estimates.GetValueOrDefault(name, new Estimate(double.NaN, double.NaN, count));
    }

    private List<Outcome> Summarise(int scenario)
    {
        var rows = results.Methods.Select((_, method) => Successes(scenario, method)).ToList();
        if (query.IsComplete)
        {
            var answering = rows.FindAll(own => own.Count > 0);
            rows = rows.ConvertAll(own => answering.Aggregate(own, Among));
        }

        var wholes = rows.Select((own, method) => Call(scenario, method, own)).ToList();
        return [.. rows.Select((_, method) => OutcomeOf(method))];

        Outcome OutcomeOf(int method)
        {
            var whole = wholes[method];
            var pair = reference is { } other && other != method
                ? new Pair(OnPairs(method, other), OnPairs(other, method))
                : new Pair(OwnSummary.OfNoRows, OwnSummary.OfNoRows);
            var values = ByName(whole, name => EstimateOf(name, whole));
            var differences = ByName(whole, name => DifferenceOf(name, pair));
            var allFailed = rows[method].Count == 0 && results.Fits(scenario, method).Any();
            return new Outcome(values, whole.Replications, differences, pair.Ours.Replications, whole.IsFaulty || allFailed);
        }

        // The same number of rows gets the same resamples, so the two methods' are of the same replications.
        OwnSummary OnPairs(int method, int other)
        {
            var shared = Among(rows[method], rows[other]);
            return shared.Count == rows[method].Count ? wholes[method] : Call(scenario, method, shared);
        }
    }

    private List<ResultRow> Successes(int scenario, int method)
    {
        var successes = results.Fits(scenario, method).Where(fit => fit.Record.Status == FitStatus.Ok);
        var rows = successes.Select(fit => new ResultRow(fit.Replication, fit.Record)).ToList();
        return script.TakesSaved ? ResultRow.WithSaved(rows, results.SavedObjects(scenario, method)) : rows;
    }

    private OwnSummary Call(int scenario, int method, List<ResultRow> rows)
    {
        var summary = script.Summarise!(scenario, rows, query.Metrics);
        _names.AddRange([.. summary.Numbers.Select(number => number.Name).Except(_names)]);
        IsInDoubt |= summary.IsFaulty;
        foreach (var trouble in summary.Troubles)
        {
            var cells = _troubles.GetOrAdd(trouble, () => []);
            if (!cells.Contains((scenario, method)))
            {
                cells.Add((scenario, method));
            }
        }

        return summary;
    }

    /// <summary>A measure in one scenario. NaN is missing.</summary>
    private readonly record struct Estimate(double Value, double Mcse, int Count);

    /// <summary>Two methods' summaries of the replications that both have.</summary>
    private sealed record Pair(OwnSummary Ours, OwnSummary Theirs);

    /// <summary>What is kept of one scenario and method, once its resamples have been let go.</summary>
    private sealed record Outcome(
        Dictionary<string, Estimate> Values, int Fits, Dictionary<string, Estimate> Differences, int Pairs, bool IsFaulty);
}
