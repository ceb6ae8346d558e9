using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Tests;

public class NarrowGramKernelTests
{
    [Fact]
    public void Any_run_of_observations_gives_the_plain_sums()
    {
        const int count = 600;
        var random = new RandomStream(47);
        double[] weights = [.. Enumerable.Range(0, count).Select(_ => random.Uniform())];
        for (var size = 1; size <= 14; size++)
        {
            var terms = new Matrix(size, count + NarrowGramKernel.Padding);
            foreach (ref var value in terms.Values.AsSpan())
            {
                value = random.Normal();
            }

            var kernel = new NarrowGramKernel(terms);
            var gram = new double[size * size];
            foreach (var length in Enumerable.Range(0, 10).Concat([255, 256, 257, 514, count - 1, count]))
            {
                var first = size % 2 == 0 ? count - length : random.Index(count - length + 1);
                kernel.Fill(gram, first, first + length, weights);
                Near.Equal(
                    gram.Select((_, at) => Enumerable.Range(first, length)
                        .Sum(i => weights[i] * terms[at / size, i] * terms[at % size, i])),
                    gram, 1e-11);
            }
        }
    }
}
