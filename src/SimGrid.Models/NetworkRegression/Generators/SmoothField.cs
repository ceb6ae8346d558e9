using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression.Generators;

/// <summary>A random field of variance 1 and Gaussian correlation, as a sum of random waves (Rahimi and Recht 2007).</summary>
/// <param name="range">The distance at which the correlation is exp(-1/2).</param>
internal sealed class SmoothField(double range, RandomStream random)
{
    private const int Waves = 48;

    private readonly Wave[] _waves = [.. Enumerable.Range(0, Waves).Select(_ => Wave.Draw(range, random))];

    public double At(Site site) =>
        Math.Sqrt(2.0 / Waves) * _waves.Sum(wave => Math.Cos((wave.X * site.X) + (wave.Y * site.Y) + wave.Phase));

    private readonly record struct Wave(double X, double Y, double Phase)
    {
        public static Wave Draw(double range, RandomStream random) =>
            new(random.Normal() / range, random.Normal() / range, Math.Tau * random.Uniform());
    }
}
