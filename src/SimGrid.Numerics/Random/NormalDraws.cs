namespace SimGrid.Numerics.Random;

/// <summary>Standard normal draws by the ziggurat method (Marsaglia and Tsang 2000), with 256 layers.</summary>
public static class NormalDraws
{
    private const int Layers = 256;
    private const double TailStart = 3.6541528853610088;
    private const double LayerArea = 0.004928673233974655;

    private static readonly double[] Edge = LayerEdges();
    private static readonly double[] Height = Array.ConvertAll(Edge, Density);

    public static double Normal(this RandomStream random)
    {
        while (true)
        {
            // The layer and the abscissa take separate bits, or they would be correlated (Doornik 2005).
            var bits = random.NextBits();
            var layer = (int)(bits & (Layers - 1));
            var x = (((long)bits >> 11) + 0.5) * (1.0 / (1L << 52)) * Edge[layer];
            if (Math.Abs(x) < Edge[layer + 1])
            {
                return x;
            }

            if (layer == 0)
            {
                return Math.CopySign(Tail(random), x);
            }

            if (Height[layer] + (random.Uniform() * (Height[layer + 1] - Height[layer])) < Density(x))
            {
                return x;
            }
        }
    }

    private static double Tail(RandomStream random)
    {
        while (true)
        {
            var excess = random.Exponential() / TailStart;
            if (2 * random.Exponential() > excess * excess)
            {
                return TailStart + excess;
            }
        }
    }

    private static double Density(double x) => Math.Exp(-0.5 * x * x);

    private static double[] LayerEdges()
    {
        var edge = new double[Layers + 1];
        edge[0] = LayerArea / Density(TailStart);
        edge[1] = TailStart;
        for (var i = 2; i < Layers; i++)
        {
            edge[i] = Math.Sqrt(-2 * Math.Log((LayerArea / edge[i - 1]) + Density(edge[i - 1])));
        }

        return edge;
    }
}
