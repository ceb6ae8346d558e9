using SimGrid.Core;
using SimGrid.Models.Monotone;
using SimGrid.Models.Monotone.Generators;

namespace SimGrid.Models.Tests.Monotone;

[Trait("Tier", "Slow")]
public class ConvergenceTests
{
    private static readonly MonotoneModel Model = new();

    [Fact]
    public void A_default_fit_of_a_smooth_surface_goes_on_until_its_chains_agree_and_lists_no_threshold()
    {
        var fit = Start(PairShape.SmoothSame).Complete();

        Assert.False(Convergence.IsPoor(fit.Figures));
        Assert.True(fit.Figure("iterations") > MonotoneLength.Of(new()).Looks.First);
        Assert.DoesNotContain(fit.Targets, target => target.Name.StartsWith("threshold", StringComparison.Ordinal));
        Assert.StartsWith("the data have a graph, but no surface borrows", Assert.Single(fit.Warnings));
    }

    [Fact]
    public void A_default_fit_finds_true_jumps_in_a_large_region_and_a_small_one()
    {
        var fit = Start(PairShape.StepsSame).Complete();

        Assert.InRange(fit.Named("threshold_jump/1").Values.Length, 3, 6);
        Assert.InRange(fit.Named("threshold_jump/2").Values.Length, 3, 6);
    }

    [Fact]
    public void A_default_fit_that_is_saved_and_restored_on_its_way_gives_the_same_numbers()
    {
        var chain = Start(PairShape.SmoothSame);
        for (var step = 1; chain.Advance(); step++)
        {
            if (step % 25 == 0)
            {
                using var stream = new MemoryStream();
                chain.Save(new BinaryWriter(stream));
                stream.Position = 0;
                chain = Start(PairShape.SmoothSame);
                chain.Restore(new BinaryReader(stream));
            }
        }

        Assert.Equal(Start(PairShape.SmoothSame).Complete().Numbers(), chain.Finish().Numbers());
    }

    private static IChain Start(PairShape shape) => Model.Start(
        new MonotonePairGenerator().Generate(new() { Shape = shape }, Fits.Stream(21)).Data, new(), new(Fits.Stream(1)));
}
