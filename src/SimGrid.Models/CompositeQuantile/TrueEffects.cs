using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>What one replication of a design draws before its rows: the effects, and the scale of each cell's noise.</summary>
internal sealed class TrueEffects
{
    private static readonly Graph ServiceAreas =
        new(7, [new(0, 1), new(1, 2), new(1, 3), new(2, 3), new(2, 4), new(2, 5), new(3, 4), new(4, 5), new(5, 6)]);

    private readonly SpatiotemporalDesign _design;
    private readonly RandomStream _random;
    private readonly IcarField _space;

    public TrueEffects(SpatiotemporalDesign design, RandomStream random)
    {
        _design = design;
        _random = random;
        Graph = design.Regions == ServiceAreas.NodeCount ? ServiceAreas : Lattice(design.Regions);
        _space = new IcarField(Graph);

        var covariatesPerActive = design.Sparsity switch
        {
            Sparsity.VerySparse => 4,
            Sparsity.Sparse => 2,
            _ => 1,
        };
        Active = Math.Max(1, design.P / covariatesPerActive);
        Varying = design.Example == 1 || design.Regions == 1 ? 0 : Math.Max(1, Active / 2);

        Beta = [.. Enumerable.Range(1, design.P).Select(FixedSlope)];
        Theta = [.. Enumerable.Range(0, design.P).Select(DrawDepartures)];
        Spatial = DrawField();
        Temporal = Walk([.. Enumerable.Range(1, design.Periods - 1).Select(_ => random.Normal())]);
        Interaction = DrawInteraction();
        NoiseScales = Array.ConvertAll(Interaction, _ => random.Gamma(2) / 2);
    }

    public Graph Graph { get; }

    /// <summary>How many covariates, from the first, have a slope that is not 0.</summary>
    public int Active { get; }

    /// <summary>How many covariates, from the first, have a slope that varies by region.</summary>
    public int Varying { get; }

    public double[] Beta { get; }

    /// <summary>By covariate, then region.</summary>
    public double[][] Theta { get; }

    public double[] Spatial { get; }

    public double[] Temporal { get; }

    public double[] Interaction { get; }

    public double[] NoiseScales { get; }

    private static Graph Lattice(int regions)
    {
        var side = (int)Math.Ceiling(Math.Sqrt(regions));
        return new Graph(regions, [.. Graph.Lattice(side, side).Edges().Where(edge => edge.To < regions)]);
    }

    // Two values, 2 apart, on the two halves of the regions.
    private static double[] Step(int regions, int covariate)
    {
        var firstHalf = covariate % 2 == 0 ? 1.0 : -1.0;
        return Centred([.. Enumerable.Range(0, regions).Select(region => region < regions / 2 ? firstHalf : -firstHalf)]);
    }

    private static double[] Walk(double[] steps) =>
        Centred([.. Enumerable.Range(0, steps.Length + 1).Select(time => steps.Take(time).Sum())]);

    private static double[] Centred(double[] values)
    {
        var mean = values.Average();
        return Array.ConvertAll(values, value => value - mean);
    }

    // 1, -2, 3, -4 and so on, and then zeros.
    private double FixedSlope(int number)
    {
        if (number > Active)
        {
            return 0;
        }

        return number % 2 == 1 ? number : -number;
    }

    private double[] DrawDepartures(int covariate)
    {
        if (covariate >= Varying)
        {
            return new double[_design.Regions];
        }

        return _design.Example == 3 ? Step(_design.Regions, covariate) : DrawField();
    }

    private double[] DrawField()
    {
        var noData = new double[_design.Regions];
        var field = new double[_design.Regions];
        _space.Draw(weights: noData, scores: noData, variance: 1, _random, field);
        return field;
    }

    // Under the prior R ⊗ P, the interaction is a random walk whose steps are spatial fields.
    private double[] DrawInteraction()
    {
        double[][] steps = [.. Enumerable.Range(1, _design.Periods - 1).Select(_ => DrawField())];
        return [.. Enumerable.Range(0, _design.Regions).SelectMany(region => Walk([.. steps.Select(step => step[region])]))];
    }
}
