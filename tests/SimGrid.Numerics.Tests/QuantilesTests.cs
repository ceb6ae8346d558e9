namespace SimGrid.Numerics.Tests;

public class QuantilesTests
{
    // The expected values invert the incomplete beta function in 30-digit arithmetic.
    [Theory]
    [InlineData(0.95, 1, 12.7062047361747)]
    [InlineData(0.95, 2, 4.302652729749464)]
    [InlineData(0.95, 48, 2.010634757624232)]
    [InlineData(0.5, 7, 0.7111417780817863)]
    [InlineData(0.999, 3, 12.92397863668748)]
    [InlineData(0.95, 1000, 1.962339080826408)]
    [InlineData(0.95, 1001, 1.96233670528088)]
    [InlineData(0.99, 25000, 2.576025979589242)]
    public void Student_t_quantiles_are_right_to_eleven_digits(double level, double freedom, double expected) =>
        Assert.Equal(1, Quantiles.CentralStudentT(level, freedom) / expected, 1e-11);
}
