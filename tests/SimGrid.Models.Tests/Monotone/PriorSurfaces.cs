using System.Runtime.Intrinsics;
using SimGrid.Core;
using SimGrid.Models.Monotone;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.Monotone;

/// <summary>Exact draws of one surface from its prior, by rejection.</summary>
internal static class PriorSurfaces
{
    /// <summary>A Poisson or geometric number of uniform points in each subset, given that it is monotone.</summary>
    /// <param name="top">δmax, measured from δmin.</param>
    public static List<Mark> Draw(Box box, double eta, double top, RandomStream random, Priors priors = Priors.Paper)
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
                var mean = (1 - (1 / eta)) * volume;
                var count = priors == Priors.Paper ? random.Poisson(mean) : (long)(random.Exponential() / -Math.Log(mean / top));
                Mark[] marks = [.. Enumerable.Range(0, (int)count).Select(_ => Point())];
                Mark Point() => new(Array.ConvertAll(axes, Place), top * random.Uniform());
                var levels = marks.Select(mark => mark.Level).Order();
                points.AddRange(priors == Priors.Scaled && int.IsPow2(subset)
                    ? marks.OrderBy(mark => mark.At.Max()).Zip(levels, (mark, level) => new Mark(mark.At, level))
                    : marks);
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
