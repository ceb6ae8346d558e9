using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SimGrid.Numerics.Dense;

namespace SimGrid.Numerics.Graphs;

/// <summary>
/// Amplifies the eigenvectors of a Laplacian below a cut against those above it, by a Chebyshev polynomial in (L + σI)⁻¹ that
/// is within ±1 for all eigenvalues above the cut.
/// </summary>
internal sealed class ShiftInvertFilter(Network network)
{
    // Columns filtered together: few enough to stay in cache through the whole recurrence.
    private const int Panel = PanelKernel.Width;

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
        var stretch = 2 * (1 + ShiftShare) * cut;
        var size = network.Whole.NodeCount;
        var before = new Matrix(size, Panel);
        var current = new Matrix(size, Panel);
        var solved = new Matrix(size, Panel);
        for (var first = 0; first < block.Columns; first += Panel)
        {
            Array.Clear(before.Values);
            Array.Clear(current.Values);
            for (var node = 0; node < block.Rows; node++)
            {
                block.Row(node).Slice(first, Panel).CopyTo(current.Row(_factor.RankOf(node)));
            }

            // T(k + 1) = 2 M T(k) - T(k - 1) and T(1) = M, where M = stretch (L + σI)⁻¹ - I.
            current.Values.CopyTo(solved.Values, 0);
            for (var step = 0; step < degree; step++)
            {
                Solve(solved);
                Recur(solved.Values, current.Values, before.Values, stretch, step == 0 ? 1 : 2);
                (before, current) = (current, before);
            }

            // The polynomial leaves the many rough vectors as large as those at the cut. Plain solves remove them.
            Solve(solved);
            Solve(solved);
            for (var node = 0; node < block.Rows; node++)
            {
                solved.Row(_factor.RankOf(node)).CopyTo(block.Row(node)[first..]);
            }
        }
    }

    // Leaves the next term both in the place of the oldest and in that of the solve, in one pass.
    private static void Recur(
        Span<double> solved, ReadOnlySpan<double> current, Span<double> before, double stretch, double times)
    {
        var solves = MemoryMarshal.Cast<double, Vector256<double>>(solved);
        var oldest = MemoryMarshal.Cast<double, Vector256<double>>(before);
        var latest = MemoryMarshal.Cast<double, Vector256<double>>(current);
        for (var i = 0; i < solves.Length; i++)
        {
            var next = (((solves[i] * stretch) - latest[i]) * times) - oldest[i];
            oldest[i] = next;
            solves[i] = next;
        }
    }

    private void Solve(Matrix panel)
    {
        _factor.SolvePanel(panel.Values);
        for (var hidden = network.NodeCount; hidden < panel.Rows; hidden++)
        {
            panel.Row(_factor.RankOf(hidden)).Clear();
        }
    }
}
