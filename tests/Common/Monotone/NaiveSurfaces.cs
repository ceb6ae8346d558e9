using SimGrid.Core;
using SimGrid.Models;
using SimGrid.Models.Monotone;

namespace SimGrid.Tests;

/// <summary>A support point in plain numbers.</summary>
internal sealed record Mark(double[] At, double Level)
{
    public static Mark Of(SupportPoint point, int axes) =>
        new([.. Enumerable.Range(0, axes).Select(axis => (double)point.At[axis])], point.Level);

    public static List<Mark> All(StepSurface surface, int axes) => [.. surface.Points.ToArray().Select(point => Of(point, axes))];

    public bool IsUnder(double[] x)
    {
        for (var axis = 0; axis < x.Length; axis++)
        {
            if (At[axis] > x[axis])
            {
                return false;
            }
        }

        return true;
    }
}

/// <summary>The paper's formulas, evaluated from nothing each time.</summary>
internal static class NaiveSurfaces
{
    public static double Level(List<Mark> marks, double[] x)
    {
        var level = 0.0;
        foreach (var mark in marks)
        {
            level = mark.Level > level && mark.IsUnder(x) ? mark.Level : level;
        }

        return level;
    }

    public static bool IsMonotone(List<Mark> marks) => marks.TrueForAll(mark => Level(marks, mark.At) == mark.Level);

    /// <summary>Equation 4, summed over the grid that all coordinates make, on the intersection or union of two boxes.</summary>
    public static double Discrepancy(List<Mark> first, List<Mark> second, Box one, Box other, MonotoneParameters parameters)
    {
        var x = new double[one.Lower.Length];
        var cuts = x.Select((_, axis) => first.Concat(second).Select(mark => Math.Max(0, mark.At[axis]))
            .Concat([one.Lower[axis], one.Upper[axis], other.Lower[axis], other.Upper[axis]])
            .Distinct().Order().ToArray()).ToArray();
        return Sum(0, true, true);

        double Sum(int axis, bool inOne, bool inOther)
        {
            if (axis == x.Length)
            {
                var a = Level(first, x);
                var b = Level(second, x);
                return (parameters.Domain == DiscrepancyDomain.Union ? inOne || inOther : inOne && inOther)
                    ? Math.Abs(Math.Pow(1 + a, parameters.P) - Math.Pow(1 + b, parameters.P))
                        * Math.Pow(Math.Abs(a - b), parameters.Q)
                    : 0;
            }

            var sum = 0.0;
            for (var i = 1; i < cuts[axis].Length; i++)
            {
                x[axis] = (cuts[axis][i - 1] + cuts[axis][i]) / 2;
                bool Within(Box box) => x[axis] > box.Lower[axis] && x[axis] < box.Upper[axis];
                sum += (cuts[axis][i] - cuts[axis][i - 1]) * Sum(axis + 1, inOne && Within(one), inOther && Within(other));
            }

            return sum;
        }
    }

    /// <summary>For covariates on the unit cube, up to a constant.</summary>
    /// <param name="offset">The baseline plus δmin.</param>
    public static double LogLikelihood(
        Observations rows, int region, List<Mark> marks, ResponseFamily family, double offset, double variance)
    {
        var sum = 0.0;
        var x = new double[rows.Covariates.Count];
        for (var row = 0; row < rows.Count; row++)
        {
            if (rows.Region[row] != region)
            {
                continue;
            }

            for (var axis = 0; axis < x.Length; axis++)
            {
                x[axis] = (float)rows.Covariates[axis].Values[row];
            }

            var y = rows.Response[row];
            var predictor = offset + Level(marks, x);
            sum += family switch
            {
                ResponseFamily.Binomial => (y * predictor) - (rows.Trials[row] * Math.Log(1 + Math.Exp(predictor))),
                ResponseFamily.Poisson => (y * predictor) - (rows.Exposure[row] * Math.Exp(predictor)),
                _ => -(y - predictor) * (y - predictor) / (2 * variance),
            };
        }

        return sum;
    }

    public static List<Mark> After(List<Mark> marks, Move move, int axes) =>
    [
        .. marks.Where((_, index) => index != move.Removed && index != move.LastRemoved),
        .. move.Adds ? new[] { Mark.Of(move.Added, axes) } : [],
        .. move.Splits ? new[] { Mark.Of(move.AddedPartner, axes) } : [],
    ];
}
