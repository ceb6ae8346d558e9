using SimGrid.Models.Monotone;

namespace SimGrid.Models.Tests.Monotone;

internal static class Samplers
{
    public static void Iterate(this MonotoneSampler sampler, int iterations)
    {
        for (var i = 0; i < iterations; i++)
        {
            sampler.Iterate();
        }
    }
}
