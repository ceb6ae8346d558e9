using System.Runtime.Intrinsics;
using SimGrid.Core;

namespace SimGrid.Models.Monotone;

/// <summary>The one map of all regions' covariates to the unit cube, which frees the prior from their units.</summary>
internal sealed class UnitCube
{
    public const int MostCovariates = 5;

    // A surface is δmin at the lowest corner of its support. Where that corner would be a row of the data, the support
    // starts this share of its width lower, so that the row can be fitted.
    private const float Margin = 0.05f;

    public UnitCube(DataSet data, MonotoneParameters parameters)
    {
        Axes = data.Rows.Covariates.Count;
        if (parameters.CovariateRange is { } range)
        {
            double[] Ends(int end) => [.. Enumerable.Range(0, Axes).Select(axis => range[((2 * axis) + end) % range.Count])];
            var box = new Box([.. Ends(0)], [.. Ends(1)]);
            data = data with { CovariateSpaces = [.. Enumerable.Repeat(box, Math.Max(1, data.Regions.Count))] };
        }

        Spaces = CovariateSpaces.Of(data);
        Own = [.. Spaces.Spaces.Select(Map)];
        Reach = parameters.Domain == DiscrepancyDomain.Union ? [.. Own.Select(_ => Map(Spaces.Whole))] : Own;
        var margin = data.CovariateSpaces.Count == 0 ? Margin : 0;
        Support = [.. Reach.Select(cell => new Cell(cell.Lower - (margin * (cell.Upper - cell.Lower)), cell.Upper))];
    }

    public int Axes { get; }

    public CovariateSpaces Spaces { get; }

    /// <summary>X(k). A covariate that is constant in a region takes the whole range there.</summary>
    public Cell[] Own { get; }

    /// <summary>Where each region's surface is defined.</summary>
    public Cell[] Reach { get; }

    /// <summary>Where each region's support points may lie.</summary>
    public Cell[] Support { get; }

    public float Map(double value, int axis) =>
        (float)((value - Spaces.Whole.Lower[axis]) / (Spaces.Whole.Upper[axis] - Spaces.Whole.Lower[axis]));

    public double Unmap(double unit, int axis) => double.Lerp(Spaces.Whole.Lower[axis], Spaces.Whole.Upper[axis], unit);

    /// <summary>A row's place in the cube, or the nearest one where its region's surface is defined.</summary>
    public Vector256<float> Locate(Observations rows, int row)
    {
        var at = Vector256<float>.Zero;
        for (var axis = 0; axis < Axes; axis++)
        {
            at = at.WithElement(axis, Map(rows.Covariates[axis].Values[row], axis));
        }

        var reach = Reach[CovariateSpaces.RegionOf(rows, row)];
        return Vector256.Clamp(at, reach.Lower, reach.Upper);
    }

    private Cell Map(Box box)
    {
        var lower = Vector256<float>.Zero;
        var upper = Vector256<float>.One;
        for (var axis = 0; axis < Axes; axis++)
        {
            var low = Map(box.Lower[axis], axis);
            var high = Map(box.Upper[axis], axis);
            if (low < high)
            {
                lower = lower.WithElement(axis, low);
                upper = upper.WithElement(axis, high);
            }
        }

        return new Cell(lower, upper);
    }
}
