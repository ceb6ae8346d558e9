using System.Numerics.Tensors;
using SimGrid.Numerics.Dense;

namespace SimGrid.Numerics.Graphs;

/// <summary>
/// Amplifies the eigenvectors of a Laplacian below a cut against those above it, by a Chebyshev polynomial in (L + σI)⁻¹ that
/// is within ±1 for all eigenvalues above the cut.
/// </summary>
internal sealed class ShiftInvertFilter(Network network)
{
    // Columns filtered together: few enough to stay in cache through the whole recurrence.
    private const int Panel = 16;

    // σ as a share of the cut. A smaller one converges faster, but lets the smoothest vectors swamp the rest.
    private const double ShiftShare = 0.75;

    private readonly SubgraphCholesky _factor = new(network.Whole);

    public static int RoundUp(int columns) => (columns + Panel - 1) / Panel * Panel;

    /// <summary>The log of the factor by which each further degree favours an eigenvalue.</summary>
    public static double GainPerDegree(double eigenvalue, double cut) =>
        Math.Acosh((2 * (1 + ShiftShare) * cut / (Math.Max(0, eigenvalue) + (ShiftShare * cut))) - 1);

    public void Apply(Matrix block, double cut, int degree)
    {
        network.FactorShifted(_factor, ShiftShare * cut);
        var (stretch, kept) = (2 * (1 + ShiftShare) * cut, block.Rows * Panel);
        Matrix before = new(block.Rows, Panel), current = new(block.Rows, Panel), solved = new(network.Whole.NodeCount, Panel);
        for (var first = 0; first < block.Columns; first += Panel)
        {
            for (var row = 0; row < block.Rows; row++)
            {
                block.Row(row).Slice(first, Panel).CopyTo(current.Row(row));
            }

            // T(k + 1) = 2 M T(k) - T(k - 1) and T(1) = M, where M = stretch (L + σI)⁻¹ - I.
            Array.Clear(before.Values);
            for (var step = 0; step < degree; step++)
            {
                current.Values.CopyTo(solved.Values, 0);
                solved.Values.AsSpan(kept).Clear();
                _factor.Solve(solved);
                var times = step == 0 ? 1 : 2;
                TensorPrimitives.Negate(before.Values, before.Values);
                Vectors.AddScaled(before.Values, times * stretch, solved.Values.AsSpan(0, kept));
                Vectors.AddScaled(before.Values, -times, current.Values);
                (before, current) = (current, before);
            }

            for (var row = 0; row < block.Rows; row++)
            {
                current.Row(row).CopyTo(block.Row(row)[first..]);
            }
        }
    }
}
