using SimGrid.Core;
using SimGrid.Models.NetworkRegression;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.NetworkRegression;

/// <summary>Responses on a square lattice, whose eigenvalues repeat, with one covariate.</summary>
internal sealed record SimulatedMap(NetworkFamily Family, int Side)
{
    public double Level { get; init; }

    public double Slope { get; init; }

    /// <summary>How far the slope rises and falls from one side to the other.</summary>
    public double SlopeWave { get; init; }

    /// <summary>Multiplies a Leroux CAR field with a dependence of 0.9.</summary>
    public double Field { get; init; }

    /// <summary>Added to the predictor in the zone.</summary>
    public double Step { get; init; }

    public double Overdispersion { get; init; }

    public double Size { get; init; } = 1;

    public NetworkRegressionParameters Defaults => new() { Family = Family };

    /// <summary>1 in a block of about a sixth of the regions.</summary>
    public double[] Zone => ByRegion((row, column) => row > 0.2 && row < 0.6 && column > 0.4 && column < 0.8 ? 1 : 0);

    public double[] Slopes => ByRegion((_, column) => Slope + (SlopeWave * Math.Cos(Math.PI * column)));

    public (DataSet Data, double[] Means) Draw(int seed)
    {
        var random = Fits.Stream(seed);
        var graph = Graph.Lattice(Side, Side);
        var family = Defaults.Response;
        var x = ByRegion((_, _) => random.Normal());
        var field = Field > 0 ? CarField(graph, random) : new double[x.Length];
        var slopes = Slopes;
        double[] predictors = [.. Zone.Select((hot, v) => Level + (slopes[v] * x[v]) + (Field * field[v]) + (Step * hot))];
        var data = SmallNetworks.Of(graph, Array.ConvertAll(predictors, Response), new Covariate("x", [.. x]));
        var sizes = ByRegion((_, _) => Size);
        data = data with { Rows = data.Rows with { Trials = [.. sizes], Exposure = [.. sizes] } };
        return (data, Array.ConvertAll(predictors, predictor => Size * family.Mean(predictor)));

        double Response(double predictor)
        {
            if (Overdispersion == 0)
            {
                return family.Draw(predictor, Size, 1, random);
            }

            var gamma = random.Gamma(family.Mean(predictor) / Overdispersion);
            return family == ResponseFamily.Binomial
                ? random.Binomial(Size, gamma / (gamma + random.Gamma(family.Mean(-predictor) / Overdispersion)))
                : family.Draw(predictor, Size * Overdispersion * random.Gamma(1 / Overdispersion), 1, random);
        }
    }

    private static double[] CarField(Graph graph, RandomStream random)
    {
        var precision = new Matrix(graph.NodeCount, graph.NodeCount);
        var field = new double[graph.NodeCount];
        for (var region = 0; region < graph.NodeCount; region++)
        {
            field[region] = random.Normal();
            precision[region, region] = (0.9 * graph.Degree(region)) + 0.1;
            foreach (var neighbour in graph.Neighbours(region))
            {
                precision[region, neighbour] = -0.9;
            }
        }

        Cholesky.TryFactor(precision)!.SolveUpper(field);
        return field;
    }

    private double[] ByRegion(Func<double, double, double> value) =>
        [.. Enumerable.Range(0, Side * Side).Select(v => value(((v / Side) + 0.5) / Side, ((v % Side) + 0.5) / Side))];
}
