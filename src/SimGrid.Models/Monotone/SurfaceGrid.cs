using System.Runtime.Intrinsics;
using SimGrid.Numerics.Chains;

namespace SimGrid.Models.Monotone;

/// <summary>Summarises a region's draws on a grid, one line along the first covariate at a time.</summary>
internal static class SurfaceGrid
{
    /// <param name="centres">A full grid, with the first covariate running fastest.</param>
    public static DrawSummary[] Summarise(MonotoneProblem problem, SurfaceDraw[] draws, double[][] centres)
    {
        var axes = problem.Cube.Axes;
        var side = problem.Cube.Spaces.Side;
        var steps = Steps(problem.Cube, draws, centres);
        var summaries = new DrawSummary[centres.Length];
        var tails = new TailSummary(draws.Length, problem.Parameters.Level);
        double[] floors = [.. draws.Select(draw => problem.Bounds.Low + draw.Baseline)];
        var values = new double[draws.Length];
        for (var start = 0; start < centres.Length; start += side)
        {
            var line = Vector128.Create((short)side);
            var rest = start / side;
            for (var axis = 1; axis < axes; axis++)
            {
                line = line.WithElement(axis, (short)(rest % side));
                rest /= side;
            }

            floors.CopyTo(values, 0);
            for (var cell = 0; cell < side; cell++)
            {
                var changed = cell == 0;
                foreach (ref readonly var step in steps[cell].AsSpan())
                {
                    if (Vector128.LessThanOrEqualAll(step.Cell, line))
                    {
                        values[step.Draw] = double.MaxNative(values[step.Draw], floors[step.Draw] + step.Level);
                        changed = true;
                    }
                }

                summaries[start + cell] = changed ? tails.Of(values) : summaries[start + cell - 1];
            }
        }

        return summaries;
    }

    // Every point of every draw, with the first cell that it reaches, grouped by that cell's place along a line.
    private static Step[][] Steps(UnitCube cube, SurfaceDraw[] draws, double[][] centres)
    {
        var side = cube.Spaces.Side;
        float[] Ticks(int axis) =>
            [.. Enumerable.Range(0, side).Select(cell => cube.Map(centres[cell * (int)Math.Pow(side, axis)][axis], axis))];
        float[][] ticks = [.. Enumerable.Range(0, cube.Axes).Select(Ticks)];
        var steps = Enumerable.Range(0, side + 1).Select(_ => new List<Step>()).ToArray();
        foreach (var (index, draw) in draws.Index())
        {
            for (var point = 0; point < draw.Count; point++)
            {
                var cell = Vector128<short>.Zero;
                for (var axis = 0; axis < cube.Axes; axis++)
                {
                    var first = FirstToReach(ticks[axis], draw.Coordinate(point, axis));
                    cell = cell.WithElement(axis, (short)first);
                }

                steps[cell[0]].Add(new Step(cell, index, draw.Level(point)));
            }
        }

        return Array.ConvertAll(steps, list => list.ToArray());
    }

    // Rounding can make ticks equal, and a binary search finds any one of them.
    private static int FirstToReach(float[] ticks, float coordinate)
    {
        var found = ticks.AsSpan().BinarySearch(coordinate);
        return found < 0 ? ~found : Array.IndexOf(ticks, ticks[found]);
    }

    /// <summary>A point of one draw, with the first cell that it reaches along each covariate.</summary>
    private readonly record struct Step(Vector128<short> Cell, int Draw, float Level);
}
