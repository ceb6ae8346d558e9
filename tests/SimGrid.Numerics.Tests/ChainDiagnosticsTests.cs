using SimGrid.Numerics.Chains;

namespace SimGrid.Numerics.Tests;

public class ChainDiagnosticsTests
{
    // The expected values are from rhat, ess_bulk and ess_tail of the R package posterior 1.4.0, on the same sequences.
    [Theory]
    [InlineData(1, 1000, 0.9, 0, false, 1.00517484429, 54.7798772373, 120.336982337)]
    [InlineData(4, 501, 0.5, 0.1, false, 1.07909741757, 47.2717218388, 532.741972479)]
    [InlineData(2, 400, -0.6, 0, false, 1.0006521865, 2322.47198959, 675.544065436)]
    [InlineData(3, 300, 0.95, 2, false, 2.11316998399, 4.09521139446, 47.7757780019)]
    [InlineData(2, 600, 0.7, 0, true, 1.01524163121, 194.988941492, 283.211829593)]
    [InlineData(1, 40, 0.99, 0, false, 1.03531738191, 8.31777884406, 18.8866799205)]
    public void They_equal_those_of_posterior(
        int count, int length, double memory, double shift, bool tied, double rhat, double bulk, double tail)
    {
        var found = ChainDiagnostics.Of([.. Enumerable.Range(1, count).Select(Chain)])!;
        Near.Equal([rhat, bulk, tail], [found.Rhat, found.BulkEss, found.TailEss], 1e-7);

        double[] Chain(int number)
        {
            var state = 12345L * number;
            var x = 0.0;
            var draws = new double[length];
            for (var i = 0; i < length; i++)
            {
                state = state * 16807 % 2147483647;
                x = (memory * x) + (state / 2147483647.0) - 0.5;
                var draw = x + (shift * number);
                draws[i] = tied ? Math.Floor(4 * draw) : draw;
            }

            return draws;
        }
    }

    [Fact]
    public void A_summary_of_draws_interpolates_its_quantiles() =>
        Assert.Equal(new DrawSummary(3, Math.Sqrt(2.5), 1.5, 4.5), DrawSummary.Of([5, 1, 4, 2, 3], 0.75));
}
