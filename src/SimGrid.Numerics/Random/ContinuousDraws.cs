namespace SimGrid.Numerics.Random;

/// <summary>Draws from continuous distributions of unit scale.</summary>
public static class ContinuousDraws
{
    public static double Exponential(this RandomStream random) => -Math.Log(random.Uniform());

    /// <summary>Gamma with rate 1 (Marsaglia and Tsang 2000).</summary>
    public static double Gamma(this RandomStream random, double shape)
    {
        if (!(shape > 0 && double.IsFinite(shape)))
        {
            throw new ArgumentOutOfRangeException(nameof(shape), shape, "The shape of a gamma draw must be positive and finite.");
        }

        if (shape < 1)
        {
            return random.Gamma(shape + 1) * Math.Pow(random.Uniform(), 1 / shape);
        }

        var d = shape - (1.0 / 3);
        var c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            var z = random.Normal();
            var root = 1 + (c * z);
            if (root <= 0)
            {
                continue;
            }

            var v = root * root * root;
            var u = random.Uniform();
            var square = z * z;
            if (u < 1 - (0.0331 * square * square) || Math.Log(u) < (0.5 * square) + (d * (1 - v + Math.Log(v))))
            {
                return d * v;
            }
        }
    }

    public static double ChiSquare(this RandomStream random, double freedom) => 2 * random.Gamma(freedom / 2);

    public static double StudentT(this RandomStream random, double freedom) =>
        random.Normal() / Math.Sqrt(random.ChiSquare(freedom) / freedom);
}
