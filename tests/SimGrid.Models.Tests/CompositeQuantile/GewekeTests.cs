using MathNet.Numerics.LinearAlgebra;
using SimGrid.Core;
using SimGrid.Models.CompositeQuantile;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.CompositeQuantile;

/// <summary>
/// Geweke (2004): parameters from the prior and data given them keep their joint law when sweeps and new data alternate. Each
/// of many short independent runs gives a paired difference between its end and its start, which must average 0.
/// </summary>
[Trait("Tier", "Slow")]
public class GewekeTests
{
    private const int Runs = 4000, Sweeps = 12, BurnIn = 300;
    private const double Tau = 0.25, Shape = 4, Scale = 3, Threshold = 4;

    private static readonly CompositeQuantileParameters Quantile = new()
    {
        Priors = Priors.Paper,
        Quantiles = [Tau],
        PriorShape = Shape,
        PriorScale = Scale,
        InterceptVariance = 2,
        SlopeVariance = 1.5,
    };

    private static readonly SpatiotemporalParameters Mean =
        new() { Priors = Priors.Paper, PriorShape = Shape, PriorScale = Scale, InterceptVariance = 2, SlopeVariance = 1.5 };

    internal enum Moves
    {
        Paper,
        Blocks,
        AllAtOnce,
    }

    internal enum Panel
    {
        InParts,
        WithGaps,
    }

    [Theory]
    [InlineData(Shrinkage.Horseshoe, Moves.Paper, Panel.InParts)]
    [InlineData(Shrinkage.Normal, Moves.Paper, Panel.InParts)]
    [InlineData(Shrinkage.Horseshoe, Moves.Blocks, Panel.WithGaps)]
    [InlineData(Shrinkage.Horseshoe, Moves.AllAtOnce, Panel.InParts)]
    [InlineData(Shrinkage.Horseshoe, Moves.AllAtOnce, Panel.WithGaps)]
    [InlineData(Shrinkage.Normal, Moves.AllAtOnce, Panel.InParts)]
    internal void The_single_level_sampler_keeps_the_joint_law(Shrinkage shrinkage, Moves moves, Panel panel) =>
        Assert.InRange(LargestZ(Quantile with { Shrinkage = shrinkage }, moves, panel), 0, Threshold);

    [Theory]
    [InlineData(Moves.Paper, Panel.InParts)]
    [InlineData(Moves.Blocks, Panel.WithGaps)]
    [InlineData(Moves.AllAtOnce, Panel.InParts)]
    internal void The_mean_sampler_keeps_the_joint_law(Moves moves, Panel panel) =>
        Assert.InRange(LargestZ(Mean, moves, panel), 0, Threshold);

    [Theory]
    [InlineData(true, Moves.AllAtOnce, Panel.WithGaps)]
    [InlineData(false, Moves.AllAtOnce, Panel.InParts)]
    [InlineData(false, Moves.Blocks, Panel.InParts)]
    internal void The_default_priors_of_the_variances_and_the_noise_keep_the_joint_law(bool isMean, Moves moves, Panel panel)
    {
        var parameters = isMean ? Mean : Quantile with { Shrinkage = Shrinkage.Normal };
        var scaled = parameters with { Priors = Priors.Scaled, PriorShape = null, PriorScale = null };
        Assert.InRange(LargestZ(scaled, moves, panel, runs: moves == Moves.Blocks ? 3 * Runs : Runs), 0, Threshold);
    }

    [Fact]
    public void The_printed_update_of_sigma_does_not() =>
        Assert.True(LargestZ(Quantile, Moves.Paper, Panel.InParts, printed: true) > 3 * Threshold);

    private static double LargestZ(
        SpatiotemporalParameters parameters, Moves moves, Panel panel, bool printed = false, int runs = Runs)
    {
        var layout = new CellLayout(panel == Panel.InParts ? Data() : DataWithGaps());
        var random = Fits.Stream(53);
        var basis = moves == Moves.AllAtOnce ? new EffectBasis(layout, varying: true) : null;
        var settings = moves == Moves.Paper ? parameters with { Sampler = SpatiotemporalAlgorithm.Paper } : parameters;
        var shape = parameters is CompositeQuantileParameters { Priors: Priors.Scaled } ? new NoiseShape(layout, [Tau]) : null;
        var sampler = printed
            ? new SpatiotemporalSampler(layout, settings, basis, random.Split())
            {
                Noise = new PrintedLevels(layout, new(random)),
            }
            : new SpatiotemporalSampler(layout, settings, basis, random.Split(), shape);

        // What burn-in learns from the first data is then fixed, and must do no harm on any others.
        for (var sweep = 1; moves != Moves.Paper && sweep <= BurnIn; sweep++)
        {
            sampler.Sweep(new WarmUp(sweep, BurnIn));
        }

        Matrix<double> space = Root(layout.Space), time = Root(layout.Time);
        var differences = Enumerable.Range(0, runs).Select(_ =>
        {
            FromPrior(sampler, parameters, space, time, random);
            var before = Statistics(sampler, Simulate(layout, sampler, random), layout);
            var noise = Array.Empty<double>();
            for (var sweep = 0; sweep < Sweeps; sweep++)
            {
                noise = Simulate(layout, sampler, random);
                sampler.Sweep();
            }

            return Statistics(sampler, noise, layout).Zip(before, (end, start) => end - start).ToArray();
        }).ToList();
        return Enumerable.Range(0, differences[0].Length).Max(k =>
            Math.Abs(differences.Sum(run => run[k])) / Math.Sqrt(1e-12 + differences.Sum(run => run[k] * run[k])));
    }

    // Unbalanced, with empty cells, uneven times, weights, two components and an island.
    private static DataSet Data()
    {
        int[] regions = [0, 0, 0, 0, 1, 1, 2, 2, 3, 4, 4, 5, 0];
        var random = Fits.Stream(59);
        return new DataSet
        {
            Regions = new NumberedLabels(6),
            Graph = new Graph(6, [new(0, 1, 2), new(1, 2), new(3, 4, 0.5)]),
            Rows = new()
            {
                Labels = new NumberedLabels(regions.Length),
                Region = [.. regions],
                Time = [1, 1, 2, 4, 1, 4, 2, 2, 4, 1, 2, 1, 1],
                Response = [.. regions.Select(_ => random.Normal())],
                Covariates = [new("a", [.. regions.Select(_ => 1 + random.Normal())]),
                    new("b", [.. regions.Select(_ => random.Normal())])],
            },
        };
    }

    // Connected, with no rows in the last region and the third time.
    private static DataSet DataWithGaps()
    {
        var data = Data();
        var joined = data with { Graph = new Graph(6, [.. data.Graph!.Edges(), new(2, 3), new(4, 5, 3), new(0, 5)]) };
        return Sample.HoldingOut(joined, row => data.Rows.Region[row] == 5 || data.Rows.Time[row] == 4).Data;
    }

    // A square root of the Laplacian's pseudo-inverse, by dense algebra.
    private static Matrix<double> Root(Graph graph)
    {
        var incidence = Matrix<double>.Build.Dense(graph.EdgeCount, graph.NodeCount);
        foreach (var (row, (from, to, weight)) in graph.Edges().Index())
        {
            incidence[row, from] = Math.Sqrt(weight);
            incidence[row, to] = -Math.Sqrt(weight);
        }

        return incidence.PseudoInverse();
    }

    private static void FromPrior(
        SpatiotemporalSampler sampler, SpatiotemporalParameters parameters, Matrix<double> space, Matrix<double> time,
        RandomStream random)
    {
        var effects = sampler.Effects;
        var variances = sampler.Variances;
        foreach (var horseshoe in new[] { variances.OfBeta, variances.OfTheta }.OfType<Horseshoe>())
        {
            Array.ConvertAll(horseshoe.Scales, _ => Math.Pow(random.Normal() / random.Normal(), 2)).CopyTo(horseshoe.Scales, 0);
        }

        for (var h = 0; h < 2; h++)
        {
            variances.Beta[h] = variances.OfBeta?.Scales[h] * variances.OfBeta?.Scales[^1]
                ?? variances.Hyperpriors.SlopeVariance(h);
            variances.Theta[h] = variances.OfTheta?.Scales[h] * variances.OfTheta?.Scales[^1] ?? Variance();
            effects.Beta[h] = Math.Sqrt(variances.Beta[h]) * random.Normal();
            Draw(space, variances.Theta[h]).CopyTo(effects.Theta(h));
        }

        Draw(space, variances.Spatial = Variance()).CopyTo(effects.Spatial);
        Draw(time, variances.Temporal = Variance()).CopyTo(effects.Temporal);
        Draw(space.KroneckerProduct(time), variances.Interaction = Variance()).CopyTo(effects.Interaction);
        sampler.Noise.Intercepts[0] = Math.Sqrt(variances.Hyperpriors.InterceptVariance) * random.Normal();
        var isWeighted = sampler.Noise is WeightedLevels;
        sampler.Noise.Scales[0] = isWeighted ? random.Exponential() / random.Exponential() : Variance();

        double Variance() =>
            parameters.PriorShape is null ? Math.Pow(random.Normal() / random.Normal(), 2) : Scale / random.Gamma(Shape);

        double[] Draw(Matrix<double> root, double variance) =>
            [.. root * Vector<double>.Build.Dense(root.ColumnCount, _ => Math.Sqrt(variance) * random.Normal())];
    }

    // Writes new responses into the layout, and returns them.
    private static double[] Simulate(CellLayout layout, SpatiotemporalSampler sampler, RandomStream random)
    {
        var scale = sampler.Noise.Scales[0];
        foreach (var (row, signal) in Signals(layout, sampler).Index())
        {
            layout.Response[row] = signal + (sampler.Noise is NormalNoise
                ? Math.Sqrt(scale) * random.Normal()
                : scale * ((random.Exponential() / Tau) - (random.Exponential() / (1 - Tau))));
        }

        return layout.Response;
    }

    private static IEnumerable<double> Signals(CellLayout layout, SpatiotemporalSampler sampler) =>
        from cell in Enumerable.Range(0, layout.Cells)
        from row in Enumerable.Range(layout.RowsOf(cell).First, layout.RowsOf(cell).End - layout.RowsOf(cell).First)
        select sampler.Noise.Intercepts[0] + sampler.Effects.OfCell(cell)
            + Enumerable.Range(0, 2).Sum(h => layout.Design[h, row] * sampler.Effects.Slope(h, cell / layout.Periods));

    // Bounded, since the horseshoe has no moments: each parameter, its square, and each row's error in units of the noise.
    private static double[] Statistics(SpatiotemporalSampler sampler, double[] response, CellLayout layout) =>
    [
        .. sampler.Effects.Values.Concat(sampler.Noise.Intercepts).Concat(sampler.Noise.Scales).Concat(sampler.Variances.Values)
            .Concat(response.Zip(Signals(layout, sampler), (y, signal) => (y - signal) / sampler.Noise.Scales[0] / 3))
            .SelectMany(value => new[] { Math.Atan(value), Math.Atan(value * value) }),
    ];

    private sealed class PrintedLevels(CellLayout layout, VectorStream lanes) : LaplaceLevels(layout, Quantile, lanes)
    {
        protected override double ScaleRate(LatentSums sums, double skew, double spread) =>
            (sums.WeightedSquares / (2 * spread)) + sums.Latents;
    }
}
