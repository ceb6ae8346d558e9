using SimGrid.Core;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression.Generators;

internal enum StreetDesign
{
    Constant,
    HotZones,
}

internal sealed record StreetNetworkParameters
{
    [Parameter("Residential segments, which are the rows.", AtLeast = 50, AtMost = 1_000_000)]
    public int Segments { get; init; } = 1278;

    [Parameter(
        "Further segments that only connect the others. By default in Boston's ratio, 2,315 to 12,763.",
        AtLeast = 0,
        AtMost = 1_000_000)]
    public int? NonResidential { get; init; }

    [Parameter("Picks the street plan and its covariates, which are the same in every replication.", AtLeast = 0)]
    public int Plan { get; init; } = 1;

    [Parameter("Poisson counts with one mean (simulation A), or overdispersed counts with hot zones (B).")]
    public StreetDesign Design { get; init; } = StreetDesign.HotZones;

    [Parameter("For constant: the mean count.", Above = 0, AtMost = 1e9)]
    public double MeanCount { get; init; } = 0.45;

    [Parameter("Number of hot zones.", AtLeast = 1, AtMost = 1000)]
    public int Zones { get; init; } = 3;

    [Parameter("Share of the segments that are in them.", Above = 0, Below = 1)]
    public double HotShare { get; init; } = 0.1;

    [Parameter("Log mean count outside the zones.", AtMost = 20)]
    public double Background { get; init; } = -2.5;

    [Parameter("Added to the log mean count inside them.", AtMost = 20)]
    public double HotLevel { get; init; }

    [Parameter("Basis rank of the true intercept, tax and police effects.", AtLeast = 1, AtMost = 200)]
    public int Rank { get; init; } = 10;

    [Parameter("Roughness penalty of the prior that the true effects are drawn from.", Above = 0)]
    public double Lambda { get; init; } = 1;

    [Parameter("For hot-zones: the variance is mean + dispersion x mean squared.", AtLeast = 0)]
    public double Dispersion { get; init; } = 1;

    [Parameter("Give each segment a population, of mean 1, as its exposure.")]
    public bool Population { get; init; }
}

/// <summary>The simulations of Upton and Carvalho, section 5.1, on an invented town.</summary>
internal sealed class StreetNetworkGenerator : Generator<StreetNetworkParameters>
{
    public override string Name => "street-network";

    public override int Version => 1;

    public override string Summary => "Burglary counts on the streets of an invented town, with or without hot zones.";

    public override IReadOnlyList<TargetDescription> Targets { get; } =
    [
        new("mean", "Each segment's mean count."),
        new("fresh", "A second draw of the counts, which scores 'mean' out of sample."),
        new("hot_zone", "The segments in hot zones."),
        new("<target>/hot", "'mean', 'fresh' and the effects, scored in the hot zones alone; and 'ppl', as its 'mad'."),
        new("<target>/background", "'mean', 'fresh' and 'ppl' outside them."),
    ];

    public override IEnumerable<ParameterProblem> Check(StreetNetworkParameters parameters) =>
        parameters.Rank > parameters.Segments / 4 ? [new("rank", "rank must be at most a quarter of segments")] : [];

    public override DataRoles Provides(StreetNetworkParameters parameters) =>
        DataRoles.Region | DataRoles.Graph | DataRoles.Covariates | (parameters.Population ? DataRoles.Exposure : 0);

    public override Sample Generate(StreetNetworkParameters parameters, RandomStream random)
    {
        var size = parameters.Segments;
        var others = parameters.NonResidential ?? (int)Math.Round(size * 2315.0 / 12763);
        var town = Town.Of(size, others, parameters.Plan);
        var ids = new NumberedLabels(size);
        var isConstant = parameters.Design == StreetDesign.Constant;
        var hot = isConstant ? [] : town.Zones(parameters.Zones, (int)Math.Round(parameters.HotShare * size), random);
        var effects = isConstant ? [] : EffectPrior.Of(town, parameters.Rank).Draw(parameters.Lambda, random);
        var means = new double[size];
        for (var row = 0; row < size; row++)
        {
            var rate = isConstant ? parameters.MeanCount : Math.Exp(LogRate(parameters, town, hot[row], effects, row));
            means[row] = parameters.Population ? rate * town.Population[row] : rate;
        }

        var dispersion = isConstant ? 0 : parameters.Dispersion;
        var rows = new Observations
        {
            Labels = ids,
            Response = [.. DrawCounts(means, dispersion, random)],
            Covariates = town.Covariates,
            Region = [.. Enumerable.Range(0, size)],
            Exposure = parameters.Population ? town.Population : [],
        };

        var mean = Target.Vector("mean", ids, means);
        var freshCounts = DrawCounts(means, dispersion, random);
        var fresh = Target.Vector("fresh", ids, freshCounts) with { Scores = "mean", IgnoresIntervals = true };
        List<Target> truth = [mean, fresh];
        if (!isConstant)
        {
            var loss = Target.Vector("ppl", ids, new double[size]) with { IgnoresIntervals = true };
            truth.Add(Target.Selection("hot_zone", ids, hot));
            foreach (var whole in new[] { mean, fresh, loss })
            {
                truth.Add(Part(whole, hot, inside: true));
                truth.Add(Part(whole, hot, inside: false));
            }

            foreach (var (index, covariate) in town.Covariates.Index())
            {
                var effect = Target.Vector($"effect/{covariate.Name}", ids, effects[index + 1]);
                truth.Add(Part(effect, hot, inside: true));
            }
        }

        return new Sample(new DataSet { Rows = rows, Regions = ids, Network = town.Network, Sites = town.Sites }, truth);
    }

    private static double LogRate(StreetNetworkParameters parameters, Town town, bool isHot, double[][] effects, int row)
    {
        if (!isHot)
        {
            return parameters.Background;
        }

        var regression = town.Covariates.Select((x, j) => x.Values[row] * effects[j + 1][row]).Sum();
        return parameters.HotLevel + effects[0][row] + regression;
    }

    // A negative binomial count is Poisson with a gamma mean.
    private static double[] DrawCounts(double[] means, double dispersion, RandomStream random)
    {
        var counts = new double[means.Length];
        for (var row = 0; row < counts.Length; row++)
        {
            var mean = dispersion > 0 ? means[row] * dispersion * random.Gamma(1 / dispersion) : means[row];
            counts[row] = random.Poisson(mean);
        }

        return counts;
    }

    private static Target Part(Target whole, bool[] hot, bool inside)
    {
        int[] rows = [.. Enumerable.Range(0, hot.Length).Where(row => hot[row] == inside)];
        var name = $"{whole.Name}/{(inside ? "hot" : "background")}";
        return Target.Vector(name, [.. rows.Select(row => whole.Elements![row])], [.. rows.Select(row => whole.Values[row])]) with
        {
            Scores = whole.Scores ?? whole.Name,
            IgnoresIntervals = whole.IgnoresIntervals,
        };
    }
}
