using MathNet.Numerics;

namespace SimGrid.Numerics;

/// <summary>A mixture of shifted and scaled Student t distributions with the same degrees of freedom, above 2.</summary>
/// <param name="components">Their weights sum to 1.</param>
public sealed class StudentMixture((double Weight, double Centre, double Scale)[] components, double freedom)
{
    private const int MostIterations = 100;
    private const double Tolerance = 1e-10;

    public double Mean => components.Sum(part => part.Weight * part.Centre);

    public double Sd
    {
        get
        {
            var mean = Mean;
            var inflation = freedom / (freedom - 2);
            return Math.Sqrt(components.Sum(part =>
                part.Weight * ((inflation * part.Scale * part.Scale) + ((part.Centre - mean) * (part.Centre - mean)))));
        }
    }

    /// <summary>The interval that leaves (1 - level) / 2 of the probability on each side.</summary>
    public (double Lower, double Upper) Interval(double level) => (-UpperEnd(level, -1), UpperEnd(level, 1));

    // The upper end for sign times the variable, by Newton's method. It lies between those of the components.
    private double UpperEnd(double level, int sign)
    {
        var quantile = Quantiles.CentralStudentT(level, freedom);
        var ends = Array.ConvertAll(components, part => (sign * part.Centre) + (quantile * part.Scale));
        var low = ends.Min();
        var high = ends.Max();
        var tolerance = Tolerance * components.Min(part => part.Scale);
        var x = Math.Clamp(components.Select((part, i) => part.Weight * ends[i]).Sum(), low, high);
        var peak = Math.Exp(-SpecialFunctions.BetaLn(freedom / 2, 0.5)) / Math.Sqrt(freedom);
        for (var iteration = 0; iteration < MostIterations && high - low > tolerance; iteration++)
        {
            var excess = -(1 - level) / 2;
            var density = 0.0;
            foreach (var (weight, centre, scale) in components)
            {
                var t = (x - (sign * centre)) / scale;
                var share = freedom / (freedom + (t * t));
                var tail = SpecialFunctions.BetaRegularized(freedom / 2, 0.5, share) / 2;
                excess += weight * (t > 0 ? tail : 1 - tail);
                density += weight * peak * Math.Pow(share, (freedom + 1) / 2) / scale;
            }

            if (excess > 0)
            {
                low = x;
            }
            else
            {
                high = x;
            }

            var step = excess / density;
            var next = x + step;
            if (Math.Abs(step) <= tolerance)
            {
                return next;
            }

            x = low < next && next < high ? next : (low + high) / 2;
        }

        return x;
    }
}
