using SimGrid.Core;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

internal enum Sparsity
{
    VerySparse,
    Sparse,
    Dense,
}

internal enum Unseen
{
    None,
    Period,
    Region,
}

internal sealed record SpatiotemporalDesign
{
    [Parameter(
        "Regions: seven are joined like New York's service areas, and any other number as a lattice.",
        AtLeast = 1,
        AtMost = 100_000)]
    public int Regions { get; init; } = 7;

    [Parameter("Periods.", AtLeast = 1, AtMost = 200)]
    public int Periods { get; init; } = 3;

    [Parameter("Fitted rows in each region and period.", AtLeast = 1)]
    public int PerCell { get; init; } = 500;

    [Parameter("Further rows in each, held out to score prediction.", AtLeast = 0)]
    public int TestPerCell { get; init; } = 100;

    [Parameter("Hold out every row of the last period or the last region, and score those alone.")]
    public Unseen Forecast { get; init; } = Unseen.None;

    [Parameter("Covariates, each standard normal.", AtLeast = 1, AtMost = 500)]
    public int P { get; init; } = 20;

    [Parameter("Whether a quarter, half or all of the slopes are not 0.")]
    public Sparsity Sparsity { get; init; } = Sparsity.VerySparse;

    [Parameter(
        "1: no varying slopes. 2: ICAR ones. 3: piecewise constant ones. 4: as 2, with noise times 1 + x1.",
        AtLeast = 1,
        AtMost = 4)]
    public int Example { get; init; } = 2;

    [Parameter("Distribution of the noise, which each cell scales by a Gamma(2, rate 2) draw.")]
    public ErrorDistribution Error { get; init; } = ErrorDistribution.Normal;
}

/// <summary>
/// The simulations of the supplement's appendix C. The main paper is not at hand, so parts are our reconstruction.
/// </summary>
internal sealed class SpatiotemporalGenerator : Generator<SpatiotemporalDesign>
{
    private const long MostValues = 100_000_000;

    public override string Name => "spatiotemporal";

    public override int Version => 1;

    public override string Summary => "A regression in regions and periods, with varying slopes and noise of uneven scale.";

    public override IReadOnlyList<TargetDescription> Targets { get; } =
    [
        new("beta", "The fixed slopes; beta_nonzero scores those that are not 0, and beta_selected says which."),
        new("theta", "The regions' departures from them; theta_selected says which are not 0."),
        new("slope_varying", "Each region's slopes, for the covariates whose slope varies."),
        new("slope_constant", "The same for the others."),
        new("spatial", "The regions' effects, on the mean or on a model's own quantiles; likewise temporal and interaction."),
        new("spatial_on_mean", "Under skewed noise, their effects on the mean for every model; likewise the other two."),
        new(Target.Prediction, "The held-out responses. Its median_ad is the paper's MAPE."),
    ];

    public override IEnumerable<ParameterProblem> Check(SpatiotemporalDesign parameters)
    {
        var cells = (double)parameters.Regions * parameters.Periods;
        var rows = cells * ((double)parameters.PerCell + parameters.TestPerCell);
        if (rows * parameters.P > MostValues)
        {
            yield return new("per_cell", $"rows times covariates must be at most {MostValues}");
        }

        if (parameters is { Forecast: Unseen.Period, Periods: < 3 } or { Forecast: Unseen.Region, Regions: < 3 })
        {
            yield return new("forecast", "a forecast needs two other periods or regions, which show how much they differ");
        }
    }

    public override DataRoles Provides(SpatiotemporalDesign parameters) =>
        DataRoles.Region | DataRoles.Graph | DataRoles.Time | DataRoles.Covariates;

    public override Sample Generate(SpatiotemporalDesign parameters, RandomStream random)
    {
        var effects = new TrueEffects(parameters, random);
        var regions = new NumberedLabels(parameters.Regions);
        var covariates = Enumerable.Range(1, parameters.P).Select(number => $"x{number}");
        var times = Enumerable.Range(1, parameters.Periods).Select(time => (double)time);
        var labels = new EffectLabels(covariates, regions, times);

        var cells = Enumerable.Range(0, parameters.Regions * parameters.Periods);
        var seen = cells.Where(cell => !IsUnseen(parameters, cell));
        var scored = parameters.Forecast == Unseen.None ? cells : cells.Except(seen);
        var fitted = DrawRows(parameters, CellOfEachRow(seen, parameters.PerCell), effects, labels, random);
        var held = DrawRows(parameters, CellOfEachRow(scored, parameters.TestPerCell), effects, labels, random);
        var data = new DataSet
        {
            Rows = fitted,
            Holdout = held.Count == 0 ? null : held with { Response = [] },
            Regions = regions,
            Graph = effects.Graph,
        };
        var prediction = Target.Vector(Target.Prediction, held.Labels, [.. held.Response]);
        var ofCells = new CellTruths(parameters, effects, labels, regions).Targets();
        return new Sample(data, [.. SlopeTruths(effects, labels, regions), .. ofCells, prediction]);
    }

    private static bool IsUnseen(SpatiotemporalDesign design, int cell) => design.Forecast switch
    {
        Unseen.Period => cell % design.Periods == design.Periods - 1,
        Unseen.Region => cell / design.Periods == design.Regions - 1,
        _ => false,
    };

    private static int[] CellOfEachRow(IEnumerable<int> cells, int perCell) =>
        [.. cells.SelectMany(cell => Enumerable.Repeat(cell, perCell))];

    private static Observations DrawRows(
        SpatiotemporalDesign design, int[] cells, TrueEffects effects, EffectLabels labels, RandomStream random)
    {
        var periods = design.Periods;
        var x = new double[design.P][];
        for (var h = 0; h < x.Length; h++)
        {
            x[h] = Array.ConvertAll(cells, _ => random.Normal());
        }

        var response = new double[cells.Length];
        foreach (var (row, cell) in cells.Index())
        {
            var (region, period) = Math.DivRem(cell, periods);
            var regression = 0.0;
            for (var h = 0; h < x.Length; h++)
            {
                regression += x[h][row] * (effects.Beta[h] + effects.Theta[h][region]);
            }

            var signal = regression + effects.Spatial[region] + effects.Temporal[period] + effects.Interaction[cell];
            var scale = effects.NoiseScales[cell] * (design.Example == 4 ? 1 + x[0][row] : 1);
            response[row] = signal + (scale * design.Error.Draw(random));
        }

        return new Observations
        {
            Labels = new NumberedLabels(cells.Length),
            Response = [.. response],
            Covariates = [.. labels.Covariates.Zip(x, (name, values) => new Covariate(name, [.. values]))],
            Region = [.. cells.Select(cell => cell / periods)],
            Time = [.. cells.Select(cell => (cell % periods) + 1.0)],
        };
    }

    private static Target[] SlopeTruths(TrueEffects effects, EffectLabels labels, NumberedLabels regions)
    {
        var beta = effects.Beta;
        var active = effects.Active;
        double[] departures = [.. effects.Theta.SelectMany(column => column)];
        double[] slopes = [.. departures.Select((value, i) => value + beta[i / regions.Count])];
        var elements = labels.Slopes;
        var split = effects.Varying * regions.Count;
        return
        [
            Target.Vector("beta", labels.Covariates, beta),
            Target.Vector("beta_nonzero", labels.Covariates[..active], beta[..active]) with { Scores = "beta" },
            Target.Selection("beta_selected", labels.Covariates, beta.Select(value => value != 0)),
            Target.Vector("theta", elements, departures),
            Target.Selection("theta_selected", elements, departures.Select(value => value != 0)),
            Target.Vector("slope_varying", elements[..split], slopes[..split]) with { Scores = "slope" },
            Target.Vector("slope_constant", elements[split..], slopes[split..]) with { Scores = "slope" },
        ];
    }
}
