namespace SimGrid.Models.Monotone;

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
        _offered++;
        if (_offered % Stride != 0)
        {
            return;
        }

        _draws.Add([.. chains.SelectMany(chain => chain.Surfaces.Zip(chain.Likelihoods, Pack))]);
        _bytes += Bytes(_draws[^1]);
        if (Count > 1 && (_bytes > mostBytes || Count > mostDraws))
        {
            Halve(_draws);
        }
    }

    /// <summary>For chains that go on to twice their length, whose burn-in then takes the first third of the draws.</summary>
    public void MakeRoomToDouble() => Halve(_draws[(Count / 3)..]);

    /// <summary>A region's draws, one chain after another.</summary>
    public SurfaceDraw[] Of(int region, int regions) =>
    [
        .. Enumerable.Range(0, _draws[0].Length / regions)
            .SelectMany(chain => _draws.Select(draw => draw[(chain * regions) + region])),
    ];

    public void Save(BinaryWriter writer)
    {
        var surfaces = Count > 0 ? _draws[0].Length : 0;
        writer.WriteAll<int>([_offered, Stride, Count, surfaces]);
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
        _offered = header[0];
        Stride = header[1];
        var count = header[2];
        var surfaces = header[3];

        _draws = [];
        for (var kept = 0; kept < count; kept++)
        {
            var draw = new SurfaceDraw[surfaces];
            for (var i = 0; i < draw.Length; i++)
            {
                var baseline = reader.ReadDouble();
                var variance = reader.ReadDouble();
                draw[i] = new SurfaceDraw(baseline, variance, axes, reader.ReadAll<float>());
            }

            _draws.Add(draw);
        }

        _bytes = _draws.Sum(Bytes);
    }

    private static long Bytes(SurfaceDraw[] draws) => draws.Sum(draw => BytesBesideMarks + (4L * draw.Marks.Length));

    private void Halve(List<SurfaceDraw[]> draws)
    {
        _draws = [.. draws.Where((_, index) => index % 2 == 1)];
        _bytes = _draws.Sum(Bytes);
        Stride *= 2;
    }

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
