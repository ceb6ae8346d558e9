using System.Runtime.Intrinsics;
using SimGrid.Core;
using SimGrid.Models.Monotone;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.Monotone;

/// <summary>Exact draws of one surface from its prior, by rejection.</summary>
internal static class PriorSurfaces
{
    /// <summary>A Poisson process on each subset and the levels, given that it is monotone.</summary>
    /// <param name="top">δmax, measured from δmin.</param>
    public static List<Mark> Draw(Box box, double eta, double top, RandomStream random)
    {
        var axes = Enumerable.Range(0, box.Lower.Length).ToArray();
        while (true)
        {
            List<Mark> points = [];
            var isMonotone = true;
            for (var subset = 1; subset < 1 << axes.Length && isMonotone; subset++)
            {
                double Side(int axis) => (subset >> axis) % 2 == 1 ? box.Upper[axis] - box.Lower[axis] : 1;
                double Place(int axis) => (subset >> axis) % 2 == 1 ? box.Lower[axis] + (Side(axis) * random.Uniform()) : -1;
                var volume = axes.Aggregate(top, (product, axis) => product * Side(axis));
                for (var left = random.Poisson((1 - (1 / eta)) * volume); left > 0; left--)
                {
                    points.Add(new Mark(Array.ConvertAll(axes, Place), top * random.Uniform()));
                }

                isMonotone = NaiveSurfaces.IsMonotone(points);
            }

            if (isMonotone)
            {
                return points;
            }
        }
    }

    public static void Assign(this StepSurface surface, List<Mark> marks, double p)
    {
        var points = marks.OrderBy(mark => mark.Level).Select(mark => new SupportPoint(
            mark.At.Index().Aggregate(SupportPoint.Origin, (at, x) => at.WithElement(x.Index, (float)x.Item)),
            Height.Of((float)mark.Level, p)));
        surface.Assign([.. points], 0, p);
    }
}
