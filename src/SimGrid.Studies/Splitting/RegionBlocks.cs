using SimGrid.Core;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Studies.Splitting;

/// <summary>Cuts a map into connected blocks with about equally many rows, by growing them from regions far apart.</summary>
internal sealed class RegionBlocks
{
    private const int Free = -1;
    private const int Tries = 8;

    private readonly Graph _graph;
    private readonly int[] _rows;
    private readonly int[] _blockOf;
    private readonly int[] _sizes;

    private RegionBlocks(int count, Graph graph, int[] rows, int start)
    {
        _graph = graph;
        _rows = rows;
        _blockOf = [.. rows.Select(_ => Free)];
        _sizes = new int[count];
        Grow([.. Seeds(count, start).Select((seed, block) => (block, seed))]);

        // Parts of the map that no block has reached join the smallest, whole.
        for (var node = 0; node < rows.Length; node++)
        {
            if (_blockOf[node] == Free)
            {
                Grow([(Array.IndexOf(_sizes, _sizes.Min()), node)]);
            }
        }
    }

    /// <summary>The most even of a few tries.</summary>
    public static Folds Of(int count, DataSet data, RandomStream random)
    {
        if (data.Network?.Whole is not { } graph || data.Rows.Region.IsEmpty)
        {
            throw new FitException("'blocks' needs data with a 'region' and a 'graph'");
        }

        var rows = new int[graph.NodeCount];
        foreach (var region in data.Rows.Region)
        {
            rows[region]++;
        }

        int[] filled = [.. data.Rows.Region.Distinct().Order()];
        if (filled.Length < count)
        {
            throw new FitException($"{count} blocks need as many regions with rows, and the data have {filled.Length}");
        }

        var best = Enumerable.Range(0, Tries)
            .Select(_ => new RegionBlocks(count, graph, rows, filled[random.Index(filled.Length)]))
            .MinBy(blocks => blocks._sizes.Max() - blocks._sizes.Min())!;
        return Folds.Of(count, [.. data.Rows.Region.Select(region => best._blockOf[region])]);
    }

    // Each is the region farthest from those before it. An island gets one only when no other region is left.
    private List<int> Seeds(int count, int start)
    {
        int[] distances = [.. _rows.Select(_ => int.MaxValue)];
        List<int> seeds = [];
        for (var seed = start; seeds.Count < count; seed = Farthest())
        {
            seeds.Add(seed);
            distances[seed] = 0;
            var waiting = new Queue<int>([seed]);
            while (waiting.TryDequeue(out var node))
            {
                foreach (var next in _graph.Neighbours(node))
                {
                    if (distances[next] > distances[node] + 1)
                    {
                        distances[next] = distances[node] + 1;
                        waiting.Enqueue(next);
                    }
                }
            }
        }

        return seeds;

        int Farthest() => Enumerable.Range(0, _rows.Length).Where(node => _rows[node] > 0)
            .MaxBy(node => distances[node] == int.MaxValue ? 0.5 : distances[node]);
    }

    // The smallest block that can still grow takes the nearest free region.
    private void Grow(List<(int Block, int Seed)> starts)
    {
        var frontiers = starts.ToDictionary(start => start.Block, _ => new Queue<int>());
        starts.ForEach(start => Take(start.Block, start.Seed));
        while (frontiers.Count > 0)
        {
            var block = frontiers.Keys.MinBy(each => (_sizes[each], each));
            if (!frontiers[block].TryDequeue(out var node))
            {
                frontiers.Remove(block);
            }
            else if (_blockOf[node] == Free)
            {
                Take(block, node);
            }
        }

        void Take(int block, int node)
        {
            _blockOf[node] = block;
            _sizes[block] += _rows[node];
            foreach (var next in _graph.Neighbours(node))
            {
                frontiers[block].Enqueue(next);
            }
        }
    }
}
