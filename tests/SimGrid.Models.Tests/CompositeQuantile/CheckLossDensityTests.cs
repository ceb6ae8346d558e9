using SimGrid.Core;
using SimGrid.Models.CompositeQuantile;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.CompositeQuantile;

/// <summary>The density's two short cuts agree with its full pass.</summary>
public class CheckLossDensityTests
{
    // Cells that fill no vector and cells of several tiles, with and without empty ones.
    public static MatrixTheoryData<int, string, bool> Panels => new([3, 101], Enum.GetNames<Unseen>(), [true, false]);

    [Theory]
    [MemberData(nameof(Panels))]
    public void Steering_gives_the_gradient_to_single_precision(int perCell, string unseen, bool varying)
    {
        var (density, _) = Posterior(Draw(perCell, Enum.Parse<Unseen>(unseen)), varying);
        var random = Fits.Stream(5);
        for (var trial = 0; trial < 5; trial++)
        {
            var position = Array.ConvertAll(density.Precisions, _ => random.Normal());
            var exact = new double[position.Length];
            var found = new double[position.Length];
            density.Evaluate(position, exact);
            density.Steer(position, found);
            Assert.All(exact.Zip(found), pair => Assert.Equal(pair.First, pair.Second, 1e-5 * exact.Max(Math.Abs)));
        }
    }

    [Theory]
    [MemberData(nameof(Panels))]
    public void New_slopes_alone_give_the_likelihood_of_a_full_pass(int perCell, string unseen, bool varying)
    {
        var data = Draw(perCell, Enum.Parse<Unseen>(unseen));
        var (density, basis) = Posterior(data, varying);
        var (afresh, _) = Posterior(data, varying);
        var random = Fits.Stream(6);
        var position = Array.ConvertAll(density.Precisions, _ => random.Normal());
        density.LogLikelihood(position);
        for (var group = 0; group < data.Rows.Covariates.Count * (varying ? 2 : 1); group++)
        {
            position[basis.SlopeGroup(group).First] += random.Normal();
            Assert.Equal(afresh.LogLikelihood(position), density.LogLikelihoodOfNewSlopes(position), 1e-8);
        }
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void Chains_mix_on_data_with_more_digits_than_single_precision_has()
    {
        var data = Draw(30, Unseen.None);
        var response = data.Rows.Response.Zip(data.Rows.Covariates[0].Values, (y, x) => x + (1e-8 * y));
        data = data with { Rows = data.Rows with { Response = [.. response] } };
        var settings = new CompositeQuantileParameters
        {
            Priors = Priors.Paper,
            Levels = 3,
            Intervals = IntervalKind.Posterior,
            PriorScale = 1e-19,
        };
        var fit = new CompositeQuantileModel().Start(data, settings, new(Fits.Stream(1))).Complete();
        Assert.InRange(fit.Figure("rhat"), 1, 1.05);
        Assert.InRange(fit.Figure("ess"), 100, 1000);
    }

    private static DataSet Draw(int perCell, Unseen unseen)
    {
        var design = new SpatiotemporalDesign { P = 5, Periods = 4, PerCell = perCell, Forecast = unseen };
        return new SpatiotemporalGenerator().Generate(design, Fits.Stream(4)).Data;
    }

    private static (CheckLossDensity Density, EffectBasis Basis) Posterior(DataSet data, bool varying)
    {
        var layout = new CellLayout(data);
        var basis = new EffectBasis(layout, varying);
        var settings = new CompositeQuantileParameters { Levels = 3, VaryingSlopes = varying };
        var density = new CheckLossDensity(layout, settings, basis, new WorkingModel(layout), scales: [0.7, 1.1, 0.4]);
        Array.Fill(density.Precisions, 0.5);
        return (density, basis);
    }
}
