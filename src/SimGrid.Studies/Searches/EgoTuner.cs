using SimGrid.Numerics.Random;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Searches;

/// <summary>
/// Efficient global optimisation (Jones, Schonlau and Welch 1998) of any mix of ranges and lists. It starts from a Latin
/// hypercube, and then tries the candidates of greatest expected improvement.
/// </summary>
internal sealed class EgoTuner(EgoSearch search, Key stream) : ITuner
{
    private const int SpreadProposals = 300;
    private const int Climbs = 4;
    private const int StepsInClimb = 80;

    private readonly IReadOnlyList<Dimension> _dimensions = search.Dimensions;

    public IReadOnlyList<string> Warnings => [];

    public IReadOnlyList<double[]> Ask(IReadOnlyList<Evaluation> told)
    {
        var random = stream.With(new Key((uint)told.Count)).Stream();
        if (told.Count == 0)
        {
            return InitialDesign(random);
        }

        // Candidates that failed count as the worst, so that the search keeps away from them.
        if (told.Count >= search.MaxEvaluations || told.Max(each => each.Loss) is not { } worst)
        {
            return [];
        }

        List<double[]> tried = [.. told.Select(each => each.Values)];
        double[] losses = [.. told.Select(each => each.Loss ?? worst)];
        var model = Surrogate.Fit(tried.ConvertAll(PositionsOf), losses, [.. _dimensions.Select(each => each.IsCategory)]);
        var leaders = tried.Zip(losses).OrderBy(each => each.Second).Take(Climbs / 2).Select(each => each.First).ToList();
        while (tried.Count < Math.Min(told.Count + search.Batch, search.MaxEvaluations)
            && MostPromising(model, leaders, tried, random) is { } next
            && model.InLosses(next.Gain) >= search.Tolerance * Math.Abs(losses.Min()))
        {
            // The next of a batch is chosen as if this one had scored as expected (Ginsbourger, Le Riche and Carraro 2010).
            tried.Add(next.Values);
            model = model.Believing(PositionsOf(next.Values));
        }

        return tried[told.Count..];
    }

    private double[] PositionsOf(double[] values) => [.. _dimensions.Zip(values, (each, value) => each.PositionOf(value))];

    private double[] ValuesAt(IEnumerable<double> positions) => [.. _dimensions.Zip(positions, (each, at) => each.ValueAt(at))];

    private List<double[]> InitialDesign(RandomStream random)
    {
        var widestList = _dimensions.Where(each => each.IsCategory).Select(each => each.Known.Length).DefaultIfEmpty().Max();
        var wanted = Math.Max(_dimensions.Count + 4, widestList);
        var size = Math.Min(Math.Max(search.Batch, Math.Min(wanted, (search.MaxEvaluations / 2) + 1)), search.MaxEvaluations);
        var cells = _dimensions.Select(_ => Enumerable.Range(0, size).OrderBy(_ => random.NextBits()).ToArray()).ToList();
        var design = Enumerable.Range(0, size)
            .Select(point => ValuesAt(cells.Select(own => (own[point] + random.Uniform()) / size)));
        return [.. design.DistinctBy(values => string.Join(' ', values))];
    }

    // Climbs from the best candidates so far and from the best of many random ones. Null if all that it meets have been tried.
    private Proposal? MostPromising(Surrogate model, List<double[]> leaders, List<double[]> tried, RandomStream random)
    {
        var spread = Enumerable.Range(0, SpreadProposals).Select(_ => Judge(ValuesAt(_dimensions.Select(_ => random.Uniform()))));
        var starts = spread.OrderByDescending(each => each.Gain).Take(Climbs / 2).Concat(leaders.Select(Judge)).ToList();
        var best = starts.Select(Climb).MaxBy(each => each.Gain)!;
        return best.Gain >= 0 ? best : null;

        Proposal Judge(double[] values) =>
            new(values, tried.Exists(values.SequenceEqual) ? -1 : model.ExpectedImprovement(PositionsOf(values)));

        Proposal Climb(Proposal top)
        {
            for (var step = 0; step < StepsInClimb; step++)
            {
                var reach = 0.3 * Math.Pow(0.01, (double)step / StepsInClimb);
                var next = Judge(ValuesAt(_dimensions.Zip(PositionsOf(top.Values), (each, at) => Moved(each, at, reach))));
                top = next.Gain > top.Gain ? next : top;
            }

            return top;
        }

        double Moved(Dimension dimension, double position, double reach)
        {
            if (!dimension.IsCategory)
            {
                return Math.Clamp(position + (reach * random.Normal()), 0, 1);
            }

            return random.Uniform() < reach ? random.Uniform() : position;
        }
    }

    private sealed record Proposal(double[] Values, double Gain);
}
