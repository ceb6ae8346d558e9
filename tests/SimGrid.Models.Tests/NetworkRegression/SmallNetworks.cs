using SimGrid.Core;
using SimGrid.Models.NetworkRegression;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.NetworkRegression;

internal static class SmallNetworks
{
    public static NetworkRegressionParameters Paper { get; } = new() { Priors = Priors.Paper };

    public static DataSet Of(Graph graph, double[] response, params Covariate[] covariates) => new()
    {
        Rows = new Observations
        {
            Labels = new NumberedLabels(response.Length),
            Response = [.. response],
            Region = [.. Enumerable.Range(0, response.Length)],
            Covariates = covariates,
        },
        Regions = new NumberedLabels(response.Length),
        Graph = graph,
    };

    /// <summary>An 11 by 14 lattice with a trend and one covariate. With zones, only the first five rows follow them.</summary>
    public static DataSet Lattice(ResponseFamily family, bool zones, int seed = 1)
    {
        var random = Fits.Stream(seed);
        var regions = Enumerable.Range(0, 154).ToArray();
        double[] x = [.. regions.Select(_ => random.Normal())];
        double[] sizes = [.. regions.Select(_ => family == ResponseFamily.Gaussian ? 1 : 2.0 + random.Index(4))];
        double[] response =
        [
            .. regions.Select(v => family.Draw(
                zones && v >= 70 ? -2 : 0.7 + (0.4 * x[v]) + (0.6 * Math.Cos(Math.PI * (v % 14) / 13)), sizes[v], 0.5, random)),
        ];
        var data = Of(Graph.Lattice(11, 14), response, new Covariate("x", [.. x]));
        return data with { Rows = data.Rows with { Trials = [.. sizes], Exposure = [.. sizes] } };
    }

    public static NetworkFamily OnNetwork(ResponseFamily family) => Enum.Parse<NetworkFamily>(family.ToString());

    public static IChain Start(DataSet data, NetworkRegressionParameters settings, int seed = 1) =>
        new NetworkRegressionModel().Start(data, settings, new FitContext(Fits.Stream(seed)));

    public static FitResult Fit(DataSet data, NetworkRegressionParameters settings, int seed = 1) =>
        Start(data, settings, seed).Complete();
}
