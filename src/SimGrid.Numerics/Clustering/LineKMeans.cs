namespace SimGrid.Numerics.Clustering;

/// <summary>
/// Exact k-means of numbers on a line, for every k up to a limit. The groups are runs of the sorted values, found by
/// dynamic programming (Wang and Song 2011); the best cut moves only rightwards, so each k costs O(n log n).
/// </summary>
public sealed class LineKMeans
{
    private readonly int[] _order;
    private readonly double[] _sums;
    private readonly double[] _squares;

    // For k + 1 groups of the smallest n values, [k][n] is the least cost, and where the last group then starts.
    private readonly double[][] _cost;
    private readonly int[][] _cut;

    public LineKMeans(double[] values, int mostGroups)
    {
        var size = values.Length;
        _order = [.. Enumerable.Range(0, size).OrderBy(i => values[i])];
        _sums = new double[size + 1];
        _squares = new double[size + 1];
        var distinct = 0;
        for (var i = 0; i < size; i++)
        {
            // Measured from the median, or the differences of running sums would cancel.
            var value = values[_order[i]] - values[_order[size / 2]];
            _sums[i + 1] = _sums[i] + value;
            _squares[i + 1] = _squares[i] + (value * value);
            if (i == 0 || values[_order[i]] != values[_order[i - 1]])
            {
                distinct++;
            }
        }

        MostGroups = Math.Min(mostGroups, distinct);
        _cost = new double[MostGroups][];
        _cut = new int[MostGroups][];
        for (var k = 0; k < MostGroups; k++)
        {
            _cost[k] = new double[size + 1];
            _cut[k] = new int[size + 1];
            Fill(k, firstEnd: k + 1, lastEnd: size, firstCut: k, lastCut: k == 0 ? 0 : size - 1);
        }
    }

    /// <summary>The limit, or the number of distinct values if that is smaller.</summary>
    public int MostGroups { get; }

    /// <summary>The total sum of squares within the groups.</summary>
    public double WithinSquares(int groups) => _cost[groups - 1][^1];

    /// <summary>Each value's group, from 0 for the smallest values.</summary>
    public int[] Labels(int groups)
    {
        var labels = new int[_order.Length];
        var end = labels.Length;
        for (var k = groups - 1; k >= 0; k--)
        {
            var start = _cut[k][end];
            for (var i = start; i < end; i++)
            {
                labels[_order[i]] = k;
            }

            end = start;
        }

        return labels;
    }

    private void Fill(int k, int firstEnd, int lastEnd, int firstCut, int lastCut)
    {
        if (firstEnd > lastEnd)
        {
            return;
        }

        var end = (firstEnd + lastEnd) / 2;
        _cost[k][end] = double.PositiveInfinity;
        _cut[k][end] = firstCut;
        for (var cut = firstCut; cut <= Math.Min(lastCut, end - 1); cut++)
        {
            var sum = _sums[end] - _sums[cut];
            var earlier = k == 0 ? 0 : _cost[k - 1][cut];
            var cost = earlier + _squares[end] - _squares[cut] - (sum * sum / (end - cut));
            if (cost < _cost[k][end])
            {
                _cost[k][end] = cost;
                _cut[k][end] = cut;
            }
        }

        Fill(k, firstEnd, end - 1, firstCut, _cut[k][end]);
        Fill(k, end + 1, lastEnd, _cut[k][end], lastCut);
    }
}
