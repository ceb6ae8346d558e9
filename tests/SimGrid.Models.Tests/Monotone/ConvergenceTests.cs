using SimGrid.Core;
using SimGrid.Models.Monotone;
using SimGrid.Models.Monotone.Generators;

namespace SimGrid.Models.Tests.Monotone;

public class ConvergenceTests
{
    // Eight half chains that agree have R-hat² of about 1 + χ²(7) / ESS. The worst of two dozen stays under χ²(7) = 30.
    [Fact]
    [Trait("Tier", "Slow")]
    public void Four_chains_of_the_default_sampler_agree_on_a_smooth_surface()
    {
        var data = new MonotonePairGenerator().Generate(new() { N1 = 300 }, Fits.Stream(21)).Data;
        var parameters = new MonotoneParameters { Chains = 4, Iterations = 1_500_000, Thin = 2500 };
        var fit = new MonotoneModel().Start(data, parameters, new FitContext(Fits.Stream(1))).Complete();
        Assert.InRange(fit.Figure("rhat"), 1, Math.Sqrt(1 + (30 / fit.Figure("ess"))));
        Assert.False(Convergence.IsPoor(fit.Figures));
    }
}
