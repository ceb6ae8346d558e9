namespace SimGrid.Numerics.Graphs;

/// <summary>Splits sets of a graph's nodes into the components of their subgraphs. An instance serves one thread.</summary>
public sealed class ConnectedParts(Graph graph)
{
    private const int Outside = 0;
    private const int Unreached = -1;

    private readonly int[] _part = new int[graph.NodeCount];
    private readonly int[] _queue = new int[graph.NodeCount];

    /// <summary>The components of the whole graph.</summary>
    public static int[][] Of(Graph graph) => new ConnectedParts(graph).Split([.. Enumerable.Range(0, graph.NodeCount)]);

    /// <summary>The components in order of first node, each with its nodes in the order given.</summary>
    public int[][] Split(int[] nodes)
    {
        foreach (var node in nodes)
        {
            _part[node] = Unreached;
        }

        var parts = new List<int[]>();
        foreach (var node in nodes)
        {
            if (_part[node] == Unreached)
            {
                var size = Flood(node, label: parts.Count + 1);
                parts.Add(new int[size]);
            }
        }

        var filled = new int[parts.Count];
        foreach (var node in nodes)
        {
            var part = _part[node] - 1;
            parts[part][filled[part]++] = node;
            _part[node] = Outside;
        }

        return [.. parts];
    }

    private int Flood(int source, int label)
    {
        var part = _part;
        var queue = _queue;
        var size = 0;
        queue[size++] = source;
        part[source] = label;
        for (var next = 0; next < size; next++)
        {
            foreach (var neighbour in graph.Neighbours(queue[next]))
            {
                if (part[neighbour] == Unreached)
                {
                    queue[size++] = neighbour;
                    part[neighbour] = label;
                }
            }
        }

        return size;
    }
}
