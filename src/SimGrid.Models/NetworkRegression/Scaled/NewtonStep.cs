namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>A step towards the maximum of a function of one logarithm, from its differences.</summary>
internal static class NewtonStep
{
    private const double Difference = 0.1;

    public static double From(double start, Func<double, double> objective, double longest)
    {
        var below = objective(start - Difference);
        var above = objective(start + Difference);
        var slope = (above - below) / (2 * Difference);
        var curvature = ((2 * objective(start)) - below - above) / (Difference * Difference);
        var bound = Math.Max(curvature, Math.Abs(slope) / longest);
        return bound > 0 ? start + (slope / bound) : start;
    }
}
