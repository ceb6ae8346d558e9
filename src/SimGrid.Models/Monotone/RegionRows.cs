using System.Runtime.Intrinsics;

namespace SimGrid.Models.Monotone;

/// <summary>A row at its place in the unit cube.</summary>
internal readonly record struct PlacedRow(Vector256<float> At, double Response, double Size);

/// <summary>
/// One region's rows, in blocks of eight that lie close together, so that a move looks at few of them. The last block is
/// filled with rows of size 0 that no point reaches.
/// </summary>
internal sealed class RegionRows
{
    public const int Lanes = 8;

    private const float Unreached = SupportPoint.Absent - 1;

    public RegionRows(ResponseFamily family, int axes, PlacedRow[] rows)
    {
        Axes = axes;
        Count = rows.Length;
        Blocks = (rows.Length + Lanes - 1) / Lanes;
        Observed = LevelRange.Of(family, [.. rows.Select(row => row.Response)], [.. rows.Select(row => row.Size)]);
        var responses = rows.Sum(row => row.Response);
        var sizes = rows.Sum(row => row.Size);
        Centre = family == ResponseFamily.Gaussian && Count > 0 ? responses / Count : 0;
        Information = family switch
        {
            ResponseFamily.Gaussian => Count,
            ResponseFamily.Binomial when sizes > 0 => responses * (1 - (responses / sizes)),
            _ => responses,
        };

        Arrange(rows, 0);
        Responses = new double[Blocks * Lanes];
        Sizes = new double[Blocks * Lanes];
        Coordinates = [.. Enumerable.Repeat(Vector256.Create(Unreached), Blocks * axes)];
        Index = new BlockIndex(axes, rows);
        for (var row = 0; row < Count; row++)
        {
            Responses[row] = rows[row].Response - Centre;
            Sizes[row] = rows[row].Size;
            var (block, lane) = Math.DivRem(row, Lanes);
            for (var axis = 0; axis < axes; axis++)
            {
                ref var coordinates = ref Coordinates[(block * axes) + axis];
                coordinates = coordinates.WithElement(lane, rows[row].At[axis]);
            }
        }
    }

    public int Axes { get; }

    public int Count { get; }

    public int Blocks { get; }

    public LevelRange? Observed { get; }

    /// <summary>Taken from Gaussian responses, so that their sums of squares keep their digits.</summary>
    public double Centre { get; }

    /// <summary>Roughly the rows' Fisher information about a common level, at unit dispersion.</summary>
    public double Information { get; }

    public double[] Responses { get; }

    public double[] Sizes { get; }

    /// <summary>For each block, each covariate of its rows.</summary>
    public Vector256<float>[] Coordinates { get; }

    public BlockIndex Index { get; }

    // The order of the leaves of a k-d tree.
    private void Arrange(Span<PlacedRow> rows, int axis)
    {
        if (rows.Length > Lanes)
        {
            // A stable sort, so that the order of tied rows does not depend on the runtime.
            rows.ToArray().OrderBy(row => row.At[axis]).ToArray().CopyTo(rows);
            var half = (rows.Length + Lanes - 1) / Lanes / 2 * Lanes;
            Arrange(rows[..half], (axis + 1) % Axes);
            Arrange(rows[half..], (axis + 1) % Axes);
        }
    }
}
