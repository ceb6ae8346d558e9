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

/// <summary>The kept draws of all chains. When they outgrow their room, every other one goes and the spacing doubles.</summary>
internal sealed class KeptDraws(int axes, long mostBytes = 96 << 20, int mostDraws = 10_000)
{
    private const int BytesBesideMarks = 56;

    // For each kept iteration, every region of the first chain, then of the second, and so on.
    private List<SurfaceDraw[]> _draws = [];
    private long _bytes;
    private int _offered;

    /// <summary>One in this many of the draws offered is held.</summary>
    public int Stride { get; private set; } = 1;

    /// <summary>Draws held of each chain.</summary>
    public int Count => _draws.Count;

    public void Offer(MonotoneSampler[] chains)
    {
        if (++_offered % Stride != 0)
        {
            return;
        }

        _draws.Add([.. chains.SelectMany(chain => chain.Surfaces.Zip(chain.Likelihoods, Pack))]);
        _bytes += Bytes(_draws[^1]);
        if (Count > 1 && (_bytes > mostBytes || Count > mostDraws))
        {
            _draws = [.. _draws.Where((_, index) => index % 2 == 1)];
            (Stride, _bytes) = (2 * Stride, _draws.Sum(Bytes));
        }
    }

    /// <summary>A region's draws, one chain after another.</summary>
    public SurfaceDraw[] Of(int region, int regions) =>
    [
        .. Enumerable.Range(0, _draws[0].Length / regions)
            .SelectMany(chain => _draws.Select(draw => draw[(chain * regions) + region])),
    ];

    public void Save(BinaryWriter writer)
    {
        writer.WriteAll<int>([_offered, Stride, Count, Count > 0 ? _draws[0].Length : 0]);
        foreach (var draw in _draws.SelectMany(each => each))
        {
            writer.Write(draw.Baseline);
            writer.Write(draw.Variance);
            writer.WriteAll<float>(draw.Marks);
        }
    }

    public void Restore(BinaryReader reader)
    {
        var header = reader.ReadAll<int>();
        SurfaceDraw Read(int _) => new(reader.ReadDouble(), reader.ReadDouble(), axes, reader.ReadAll<float>());
        _draws = [.. Enumerable.Range(0, header[2]).Select(_ => Enumerable.Range(0, header[3]).Select(Read).ToArray())];
        (_offered, Stride, _bytes) = (header[0], header[1], _draws.Sum(Bytes));
    }

    private static long Bytes(SurfaceDraw[] draws) => draws.Sum(draw => BytesBesideMarks + (4L * draw.Marks.Length));

    private SurfaceDraw Pack(StepSurface surface, RegionLikelihood likelihood)
    {
        var marks = new float[surface.Count * (axes + 1)];
        var next = 0;
        foreach (ref readonly var point in surface.Points)
        {
            for (var axis = 0; axis < axes; axis++)
            {
                marks[next++] = point.At[axis];
            }

            marks[next++] = point.Level;
        }

        return new SurfaceDraw(likelihood.Baseline, likelihood.Variance, axes, marks);
    }
}
