using SimGrid.Core;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression.Generators;

public enum StreetDesign
{
    Constant,
    HotZones,
}

public sealed record StreetNetworkParameters
{
    [Parameter("Residential segments, which are the rows.", AtLeast = 50, AtMost = 1_000_000)]
    public int Segments { get; init; } = 1278;

    [Parameter("Further segments that only connect the others. By default in Boston's ratio, 2,315 to 12,763.", AtLeast = 0,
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
public sealed class StreetNetworkGenerator : Generator<StreetNetworkParameters>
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
        var town = Town.Of(size, parameters.NonResidential ?? (int)Math.Round(size * 2315.0 / 12763), parameters.Plan);
        var ids = new NumberedLabels(size);
        var isConstant = parameters.Design == StreetDesign.Constant;
        var hot = isConstant ? [] : town.Zones(parameters.Zones, (int)Math.Round(parameters.HotShare * size), random);
        var effects = isConstant ? [] : EffectPrior.Of(town, parameters.Rank).Draw(parameters.Lambda, random);
        double[] means =
            [.. Enumerable.Range(0, size).Select(row => Rate(row) * (parameters.Population ? town.Population[row] : 1))];
        var dispersion = isConstant ? 0 : parameters.Dispersion;
        var rows = new Observations
        {
            Labels = ids,
            Response = [.. means.Select(Count)],
            Covariates = town.Covariates,
            Region = [.. Enumerable.Range(0, size)],
            Exposure = parameters.Population ? town.Population : [],
        };

        var mean = Target.Vector("mean", ids, means);
        var fresh = Target.Vector("fresh", ids, [.. means.Select(Count)]) with { Scores = "mean", IgnoresIntervals = true };
        List<Target> truth = [mean, fresh];
        if (!isConstant)
        {
            Target[] byZone = [mean, fresh, Target.Vector("ppl", ids, new double[size]) with { IgnoresIntervals = true }];
            truth.Add(Target.Selection("hot_zone", ids, hot));
            truth.AddRange(byZone.SelectMany(whole => new[] { Part(whole, hot, true), Part(whole, hot, false) }));
            truth.AddRange(
                town.Covariates.Select(
                    (covariate, j) => Part(Target.Vector($"effect/{covariate.Name}", ids, effects[j + 1]), hot, true)));
        }

        return new Sample(new DataSet { Rows = rows, Regions = ids, Network = town.Network, Sites = town.Sites }, truth);

        double Rate(int row) => isConstant ? parameters.MeanCount
            : !hot[row] ? Math.Exp(parameters.Background)
            : Math.Exp(parameters.HotLevel + effects[0][row]
                + town.Covariates.Select((x, j) => x.Values[row] * effects[j + 1][row]).Sum());

        // A negative binomial count is Poisson with a gamma mean.
        double Count(double expected) =>
            random.Poisson(dispersion > 0 ? expected * dispersion * random.Gamma(1 / dispersion) : expected);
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
