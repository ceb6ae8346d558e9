using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SimGrid.Numerics.Dense;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// The check loss's scores in single precision, in one pass over the design. They only steer paths, so their rounding does not
/// reach the posterior.
/// </summary>
internal sealed class SingleScores
{
    private const int Height = TiledDesign.VectorsOfTile;

    private readonly CellLayout _layout;
    private readonly TiledDesign[] _designs;
    private readonly Vector256<float>[] _fitted = new Vector256<float>[Height];
    private readonly double[] _slopes;
    private readonly Level[] _levels;

    // For each row of one region, its response less its cell's effect, and then its score.
    private readonly Vector256<float>[] _ofRegion;

    // Is taken from responses and intercepts alike, so that a response far from 0 loses no digits.
    private double _centre;
    private float _aboveAll;

    public SingleScores(CellLayout layout, int levels)
    {
        _layout = layout;
        var regions = Enumerable.Range(0, layout.Regions).Select(layout.RowsOfRegion).ToList();
        _designs = [.. regions.Select(rows => new TiledDesign(CovariatesOf(rows.First, rows.End)))];
        _ofRegion = new Vector256<float>[TiledDesign.TilesOf(regions.Max(rows => rows.End - rows.First)) * Height];
        _slopes = new double[layout.Slopes];
        _levels = new Level[levels];
    }

    private Span<float> OfRows => MemoryMarshal.Cast<Vector256<float>, float>(_ofRegion.AsSpan());

    /// <summary>Gives the working model its scores.</summary>
    /// <param name="aboveAll">The score of a row that lies above every intercept.</param>
    public void Score(Effects effects, ReadOnlySpan<double> intercepts, double[] scales, double aboveAll, WorkingModel working)
    {
        _centre = intercepts[intercepts.Length / 2];
        _aboveAll = (float)aboveAll;
        for (var level = 0; level < _levels.Length; level++)
        {
            _levels[level] = new Level { Intercept = (float)(intercepts[level] - _centre), Weight = (float)(1 / scales[level]) };
        }

        for (var region = 0; region < _layout.Regions; region++)
        {
            TakeResponses(region, effects);
            ScoreSlopes(region, effects, working);
            ScoreCells(region, working);
        }
    }

    /// <summary>How many rows lay below a level's intercept.</summary>
    public int Below(int level) => Vector256.Sum(_levels[level].Below);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Narrow(ReadOnlySpan<double> values, double shift, Span<float> shifted)
    {
        var wide = MemoryMarshal.Cast<double, Vector256<double>>(values);
        var narrow = MemoryMarshal.Cast<float, Vector256<float>>(shifted);
        var shifts = Vector256.Create(shift);
        for (var i = 0; i < narrow.Length; i++)
        {
            narrow[i] = Vector256.Narrow(wide[2 * i] - shifts, wide[(2 * i) + 1] - shifts);
        }

        for (var row = narrow.Length * Vector256<float>.Count; row < values.Length; row++)
        {
            shifted[row] = (float)(values[row] - shift);
        }
    }

    // In an order that depends on the length alone, which the library's sum does not promise.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double Sum(ReadOnlySpan<float> values)
    {
        var vectors = MemoryMarshal.Cast<float, Vector256<float>>(values);
        var sums = Vector256<float>.Zero;
        foreach (var vector in vectors)
        {
            sums += vector;
        }

        double sum = Vector256.Sum(sums);
        foreach (var value in values[(vectors.Length * Vector256<float>.Count)..])
        {
            sum += value;
        }

        return sum;
    }

    // A lane that is below has all bits set, which as a whole number is -1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Lower(
        Vector256<float> isBelow, Vector256<float> weight, ref Vector256<float> score, ref Vector256<int> count)
    {
        score -= isBelow & weight;
        count -= isBelow.AsInt32();
    }

    private Matrix CovariatesOf(int first, int end)
    {
        var covariates = new Matrix(_layout.Slopes, end - first);
        for (var h = 0; h < _layout.Slopes; h++)
        {
            _layout.Design.Row(h)[first..end].CopyTo(covariates.Row(h));
        }

        return covariates.Transposed();
    }

    private void TakeResponses(int region, Effects effects)
    {
        var (first, end) = _layout.RowsOfRegion(region);
        for (var cell = region * _layout.Periods; cell < (region + 1) * _layout.Periods; cell++)
        {
            var (start, stop) = _layout.RowsOf(cell);
            Narrow(_layout.Response.AsSpan(start..stop), effects.OfCell(cell) + _centre, OfRows[(start - first)..(stop - first)]);
        }

        // The rows that fill the last tile lie below no intercept.
        OfRows[(end - first)..(TiledDesign.TilesOf(end - first) * TiledDesign.TileRows)].Fill(float.PositiveInfinity);
    }

    private void ScoreSlopes(int region, Effects effects, WorkingModel working)
    {
        for (var h = 0; h < _slopes.Length; h++)
        {
            _slopes[h] = effects.Slope(h, region);
        }

        var (first, end) = _layout.RowsOfRegion(region);
        var design = _designs[region];
        design.Begin(_slopes);
        for (var tile = 0; tile < TiledDesign.TilesOf(end - first); tile++)
        {
            var rows = _ofRegion.AsSpan(tile * Height, Height);
            design.Predict(tile, _fitted);
            ScoreTile(rows);
            design.Project(tile, rows);
        }

        design.End(working.Scores.Row(region));
    }

    // Four vectors at a time, whose residuals and scores then stay in registers through all the levels.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ScoreTile(Span<Vector256<float>> rows)
    {
        for (var i = 0; i < rows.Length; i += 4)
        {
            var a = rows[i] - _fitted[i];
            var b = rows[i + 1] - _fitted[i + 1];
            var c = rows[i + 2] - _fitted[i + 2];
            var d = rows[i + 3] - _fitted[i + 3];
            Vector256<float> ofA = Vector256.Create(_aboveAll), ofB = ofA, ofC = ofA, ofD = ofA;
            foreach (ref var level in _levels.AsSpan())
            {
                var intercept = Vector256.Create(level.Intercept);
                var weight = Vector256.Create(level.Weight);
                var below = level.Below;
                Lower(Vector256.LessThan(a, intercept), weight, ref ofA, ref below);
                Lower(Vector256.LessThan(b, intercept), weight, ref ofB, ref below);
                Lower(Vector256.LessThan(c, intercept), weight, ref ofC, ref below);
                Lower(Vector256.LessThan(d, intercept), weight, ref ofD, ref below);
                level.Below = below;
            }

            rows[i] = ofA;
            rows[i + 1] = ofB;
            rows[i + 2] = ofC;
            rows[i + 3] = ofD;
        }
    }

    private void ScoreCells(int region, WorkingModel working)
    {
        var first = _layout.RowsOfRegion(region).First;
        var total = 0.0;
        for (var cell = region * _layout.Periods; cell < (region + 1) * _layout.Periods; cell++)
        {
            var (start, stop) = _layout.RowsOf(cell);
            working.CellScores[cell] = Sum(OfRows[(start - first)..(stop - first)]);
            total += working.CellScores[cell];
        }

        working.Scores[region, _layout.Slopes] = total;
    }

    private struct Level
    {
        public float Intercept;
        public float Weight;
        public Vector256<int> Below;
    }
}
