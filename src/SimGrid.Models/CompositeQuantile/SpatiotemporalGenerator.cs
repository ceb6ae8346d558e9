using SimGrid.Core;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

public enum Sparsity
{
    VerySparse,
    Sparse,
    Dense,
}

public sealed record SpatiotemporalDesign
{
    [Parameter("Regions: seven are joined like New York's service areas, and any other number as a lattice.", AtLeast = 1,
        AtMost = 100_000)]
    public int Regions { get; init; } = 7;

    [Parameter("Periods.", AtLeast = 1, AtMost = 200)]
    public int Periods { get; init; } = 3;

    [Parameter("Fitted rows in each region and period.", AtLeast = 1)]
    public int PerCell { get; init; } = 500;

    [Parameter("Further rows in each, held out to score prediction.", AtLeast = 0)]
    public int TestPerCell { get; init; } = 100;

    [Parameter("Covariates, each standard normal.", AtLeast = 1, AtMost = 500)]
    public int P { get; init; } = 20;

    [Parameter("Whether a quarter, half or all of the slopes are not 0.")]
    public Sparsity Sparsity { get; init; } = Sparsity.VerySparse;

    [Parameter("1: no varying slopes. 2: ICAR ones. 3: piecewise constant ones. 4: as 2, with noise times 1 + x1.", AtLeast = 1,
        AtMost = 4)]
    public int Example { get; init; } = 2;

    [Parameter("Distribution of the noise, which each cell scales by a Gamma(2, rate 2) draw.")]
    public ErrorDistribution Error { get; init; } = ErrorDistribution.Normal;
}

/// <summary>
/// The simulations of the supplement's appendix C. The main paper is not at hand, so parts are our reconstruction.
/// </summary>
public sealed class SpatiotemporalGenerator : Generator<SpatiotemporalDesign>
{
    private const long MostValues = 100_000_000;

    private static readonly Graph ServiceAreas =
        new(7, [new(0, 1), new(1, 2), new(1, 3), new(2, 3), new(2, 4), new(2, 5), new(3, 4), new(4, 5), new(5, 6)]);

    public override string Name => "spatiotemporal";

    public override int Version => 1;

    public override string Summary => "A regression in regions and periods, with varying slopes and noise of uneven scale.";

    public override IReadOnlyList<TargetDescription> Targets { get; } =
    [
        new("beta", "The fixed slopes; beta_nonzero scores those that are not 0, and beta_selected says which."),
        new("theta", "The regions' departures from them; theta_selected says which are not 0."),
        new("slope_varying", "Each region's slopes, for the covariates whose slope varies."),
        new("slope_constant", "The same for the others."),
        new("spatial", "The regions' effects; likewise temporal and interaction."),
        new(Target.Prediction, "The held-out responses. Its median_ad is the paper's MAPE."),
    ];

    public override IEnumerable<ParameterProblem> Check(SpatiotemporalDesign parameters) =>
        (double)parameters.Regions * parameters.Periods * ((double)parameters.PerCell
            + parameters.TestPerCell) * parameters.P > MostValues
            ? [new("per_cell", $"rows times covariates must be at most {MostValues}")]
            : [];

    public override DataRoles Provides(SpatiotemporalDesign parameters) =>
        DataRoles.Region | DataRoles.Graph | DataRoles.Time | DataRoles.Covariates;

    public override Sample Generate(SpatiotemporalDesign parameters, RandomStream random)
    {
        var regions = parameters.Regions;
        var periods = parameters.Periods;
        var graph = regions == ServiceAreas.NodeCount ? ServiceAreas : Lattice(regions);
        var space = new IcarField(graph);
        var active = Math.Max(1, parameters.P / parameters.Sparsity switch
        {
            Sparsity.VerySparse => 4,
            Sparsity.Sparse => 2,
            _ => 1,
        });
        var varying = parameters.Example == 1 || regions == 1 ? 0 : Math.Max(1, active / 2);
        double[] beta = [.. Enumerable.Range(1, parameters.P).Select(h => h > active ? 0.0 : h % 2 == 1 ? h : -h)];
        double[][] theta =
            [.. beta.Select((_, h) => h >= varying ? new double[regions] : parameters.Example == 3 ? Step(regions, h) : Field())];
        double[] spatial = Field(), temporal = Walk([.. Enumerable.Range(1, periods - 1).Select(_ => random.Normal())]);

        // Under the prior R ⊗ P, the interaction is a random walk whose steps are spatial fields.
        double[][] steps = [.. Enumerable.Range(1, periods - 1).Select(_ => Field())];
        double[] interaction =
            [.. Enumerable.Range(0, regions).SelectMany(region => Walk([.. steps.Select(step => step[region])]))];
        var scales = Array.ConvertAll(interaction, _ => random.Gamma(2) / 2);

        var ids = new NumberedLabels(regions);
        var labels = new EffectLabels(
            beta.Select((_, h) => $"x{h + 1}"), ids, Enumerable.Range(1, periods).Select(time => (double)time));
        Observations fitted = Rows(parameters.PerCell), held = Rows(parameters.TestPerCell);
        double[] departures = [.. theta.SelectMany(column => column)],
        slopes = [.. departures.Select((value, i) => value + beta[i / regions])];
        var elements = labels.Slopes;
        var split = varying * regions;
        return new Sample(
            new DataSet
            {
                Rows = fitted,
                Holdout = held.Count == 0 ? null : held with { Response = [] },
                Regions = ids,
                Graph = graph,
            },
            [
                Target.Vector("beta", labels.Covariates, beta),
                Target.Vector("beta_nonzero", labels.Covariates[..active], beta[..active]) with { Scores = "beta" },
                Target.Selection("beta_selected", labels.Covariates, beta.Select(value => value != 0)),
                Target.Vector("theta", elements, departures),
                Target.Selection("theta_selected", elements, departures.Select(value => value != 0)),
                Target.Vector("slope_varying", elements[..split], slopes[..split]) with { Scores = "slope" },
                Target.Vector("slope_constant", elements[split..], slopes[split..]) with { Scores = "slope" },
                Target.Vector("spatial", ids, spatial),
                Target.Vector("temporal", labels.Periods, temporal),
                Target.Vector("interaction", labels.Cells, interaction),
                Target.Vector(Target.Prediction, held.Labels, [.. held.Response]),
            ]);

        double[] Field()
        {
            var field = new double[regions];
            space.Draw(new double[regions], new double[regions], 1, random, field);
            return field;
        }

        Observations Rows(int perCell)
        {
            int[] cells = [.. Enumerable.Range(0, regions * periods * perCell).Select(row => row / perCell)];
            var x = Array.ConvertAll(beta, _ => Array.ConvertAll(cells, _ => random.Normal()));
            var response = cells.Select((cell, row) =>
                x.Select((column, h) => column[row] * (beta[h] + theta[h][cell / periods])).Sum()
                + spatial[cell / periods] + temporal[cell % periods] + interaction[cell]
                + (scales[cell] * (parameters.Example == 4 ? 1 + x[0][row] : 1) * parameters.Error.Draw(random)));
            return new Observations
            {
                Labels = new NumberedLabels(cells.Length),
                Response = [.. response],
                Covariates = [.. labels.Covariates.Zip(x, (name, values) => new Covariate(name, [.. values]))],
                Region = [.. cells.Select(cell => cell / periods)],
                Time = [.. cells.Select(cell => (cell % periods) + 1.0)],
            };
        }
    }

    private static Graph Lattice(int regions)
    {
        var side = (int)Math.Ceiling(Math.Sqrt(regions));
        return new Graph(regions, [.. Graph.Lattice(side, side).Edges().Where(edge => edge.To < regions)]);
    }

    // Two values, 2 apart, on the two halves of the regions.
    private static double[] Step(int regions, int covariate) =>
        Centred([.. Enumerable.Range(0, regions).Select(region => (region < regions / 2) == (covariate % 2 == 0) ? 1.0 : -1)]);

    private static double[] Walk(double[] steps) =>
        Centred([.. Enumerable.Range(0, steps.Length + 1).Select(time => steps.Take(time).Sum())]);

    private static double[] Centred(double[] values)
    {
        var mean = values.Average();
        return Array.ConvertAll(values, value => value - mean);
    }
}
