namespace SimGrid.Tests;

internal static class Near
{
    public static void Equal(IEnumerable<double> expected, IEnumerable<double>? actual, double tolerance) =>
        Assert.Equal(expected.ToArray(), actual?.ToArray(), (a, b) => Math.Abs(a - b) <= tolerance);
}
