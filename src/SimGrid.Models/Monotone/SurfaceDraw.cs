using System.Runtime.Intrinsics;

namespace SimGrid.Models.Monotone;

/// <summary>One region in one kept iteration.</summary>
/// <param name="Marks">For each point in order of level, its coordinates and then its level.</param>
internal readonly record struct SurfaceDraw(double Baseline, double Variance, int Axes, float[] Marks)
{
    public int Count => Marks.Length / (Axes + 1);

    public float Coordinate(int point, int axis) => Marks[(point * (Axes + 1)) + axis];

    public float Level(int point) => Coordinate(point, Axes);

    public void CopyTo(StepSurface surface)
    {
        Span<float> at = stackalloc float[Vector256<float>.Count];
        Span<SupportPoint> points = Count <= 256 ? stackalloc SupportPoint[Count] : new SupportPoint[Count];
        at.Fill(SupportPoint.Absent);
        for (var point = 0; point < points.Length; point++)
        {
            Marks.AsSpan(point * (Axes + 1), Axes).CopyTo(at);
            points[point] = new SupportPoint(Vector256.Create<float>(at), Height.Of(Level(point), 1));
        }

        surface.Assign(points, 0, 1);
    }
}
