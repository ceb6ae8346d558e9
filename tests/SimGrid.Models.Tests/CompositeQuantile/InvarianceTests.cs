using SimGrid.Core;
using SimGrid.Models.CompositeQuantile;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.CompositeQuantile;

/// <summary>The oracle is a fit to the same data in other units, or in another order.</summary>
public class InvarianceTests
{
    private const int Regions = 7;

    public static MatrixTheoryData<bool, int> ModelsAndSeeds => new([true, false], [1, 2, 3]);

    [Theory]
    [MemberData(nameof(ModelsAndSeeds))]
    public void Units_origins_and_the_order_of_rows_change_results_accordingly_and_in_no_other_way(bool isMean, int seed)
    {
        var random = Fits.Stream(seed);
        var data = Data(seed);
        Measure y = AnyMeasure(random), x = AnyMeasure(random);
        var shuffled = data.Rows.Take([.. Enumerable.Range(0, data.Rows.Count).OrderBy(_ => random.NextBits())]);
        var moved = data with { Rows = In(shuffled, y, x), Holdout = In(data.Holdout!, y, x) };
        var settings = Settings(isMean) with { Iterations = 240 };
        FitResult before = Fit(data, settings), after = Fit(moved, settings);

        var slope = y.Unit / x.Unit;
        double[] Of(string name) => before.Named(name).Values;
        foreach (var name in new[] { "beta", "theta", "slope" })
        {
            AssertScaled(before.Named(name), after.Named(name), new(0, slope));
        }

        AssertScaled(before.Named("temporal"), after.Named("temporal"), y with { Origin = 0 });
        AssertScaled(before.Named("interaction"), after.Named("interaction"), y with { Origin = 0 });
        AssertScaled(before.Named("scale"), after.Named("scale"), new(0, isMean ? y.Unit * y.Unit : y.Unit));
        AssertScaled(before.Named("prediction"), after.Named("prediction"), y);
        AssertClose([y.Unit * before.Figure("check_loss")], [after.Figure("check_loss")]);

        // These two hold where the covariates are 0.
        var drop = slope * x.Origin;
        AssertClose(Of("alpha").Select(alpha => y.ToData(alpha) - (drop * Of("beta").Sum())), after.Named("alpha").Values);
        var spatial = Of("spatial").Select((phi, i) => (y.Unit * phi) - (drop * (Of("theta")[i] + Of("theta")[Regions + i])));
        AssertClose(spatial, after.Named("spatial").Values);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    [Trait("Tier", "Slow")]
    public void The_order_of_the_regions_changes_no_slope_beyond_its_Monte_Carlo_error(bool isMean)
    {
        var data = Data(4) with { Holdout = null };
        int[] places = [3, 6, 0, 5, 1, 2, 4];
        var renamed = data with
        {
            Graph = new Graph(Regions, [.. data.Graph!.Edges().Select(edge => new Edge(places[edge.From], places[edge.To]))]),
            Rows = data.Rows with { Region = [.. data.Rows.Region.Select(region => places[region])] },
        };
        FitResult before = Fit(data, Settings(isMean)), after = Fit(renamed, Settings(isMean));

        var error = Math.Sqrt((1 / before.Figure("ess")) + (1 / after.Figure("ess")));
        var slopes = before.Named("slope");
        for (var slope = 0; slope < slopes.Values.Length; slope++)
        {
            var place = (slope / Regions * Regions) + places[slope % Regions];
            Assert.Equal(slopes.Values[slope], after.Named("slope").Values[place], 4 * error * slopes.Se![slope]);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_written_prior_is_in_the_units_of_the_data(bool isMean)
    {
        var data = Data(5) with { Holdout = null };
        data = data with { Rows = In(data.Rows, new(5000, 1000), new(3, 0.1)) };
        var settings = isMean ? new SpatiotemporalParameters() : new CompositeQuantileParameters { Shrinkage = Shrinkage.Normal };
        settings = settings with { Iterations = 2000, BurnIn = 100 };

        // Each prior is so narrow that it is also the posterior.
        var ofSlopes = Fit(data, settings with { SlopeVariance = 4 }).Named("beta");
        Assert.All(ofSlopes.Values, mean => Assert.Equal(0, mean, 0.3));
        Assert.All(ofSlopes.Se!, sd => Assert.Equal(2, sd, 0.2));
        var ofIntercepts = Fit(data, settings with { InterceptVariance = 0.01 }).Draws.First(draws => draws.Name[0] == 'a');
        Assert.Equal(0.01, ofIntercepts.Chains[0].Average(alpha => alpha * alpha), 0.002);
        var ofVariances = Fit(data, settings with { PriorShape = 1e8, PriorScale = 3e11 });
        Assert.All(ofVariances.Named("variance").Values, variance => Assert.Equal(3000, variance, 30.0));
        Assert.Equal(3000, ofVariances.Named("scale").Values.Average(), 30.0);
    }

    private static Measure AnyMeasure(RandomStream random)
    {
        var unit = Math.Pow(10, 4 * random.Normal());
        return new(100 * unit * random.Normal(), unit);
    }

    private static Observations In(Observations rows, Measure y, Measure x) => rows with
    {
        Response = [.. rows.Response.Select(y.ToData)],
        Covariates = [.. rows.Covariates.Select(covariate => covariate with { Values = [.. covariate.Values.Select(x.ToData)] })],
    };

    private static void AssertScaled(Target before, Target after, Measure measure)
    {
        AssertClose(before.Values.Select(measure.ToData), after.Values);
        AssertClose(before.Lower!.Select(measure.ToData), after.Lower!);
        AssertClose(before.Upper!.Select(measure.ToData), after.Upper!);
        AssertClose(before.Se?.Select(se => se * measure.Unit) ?? [], after.Se ?? []);
    }

    private static void AssertClose(IEnumerable<double> expected, double[] found) =>
        Assert.Equal(expected, found, (left, right) => Math.Abs(left - right) <= 1e-9 * found.Max(Math.Abs));

    private static DataSet Data(int seed)
    {
        var design = new SpatiotemporalDesign { P = 2, Sparsity = Sparsity.Dense, PerCell = 6, TestPerCell = 1 };
        return new SpatiotemporalGenerator().Generate(design, Fits.Stream(seed)).Data;
    }

    private static SpatiotemporalParameters Settings(bool isMean) =>
        isMean ? new SpatiotemporalParameters() : new CompositeQuantileParameters();

    private static FitResult Fit(DataSet data, SpatiotemporalParameters settings)
    {
        IModel model = settings is CompositeQuantileParameters ? new CompositeQuantileModel() : new SpatiotemporalMeanModel();
        return model.Start(data, settings, new(Fits.Stream(1))).Complete();
    }
}
