using SimGrid.Numerics.Graphs;

namespace SimGrid.Numerics.Clustering;

/// <summary>
/// Spectral clustering (Ng, Jordan and Weiss 2001) of values on some of a graph's nodes. Only neighbours have an
/// affinity: their edge's weight times exp(-d² / 2v), for a difference d in values whose variance is v.
/// </summary>
public sealed class SpectralClustering
{
    // Keeps an outlier's edges from underflowing to no edges.
    private const double LeastAffinity = 1e-8;

    private readonly double[][] _vectors;

    /// <param name="nodes">The nodes to cluster, in increasing order.</param>
    /// <param name="values">One for each of those nodes.</param>
    /// <param name="iterations">Of <see cref="LaplacianEigenvectors"/>.</param>
    public SpectralClustering(Graph graph, int[] nodes, double[] values, int mostGroups, int iterations)
    {
        var mean = values.Average();
        var variance = values.Average(value => (value - mean) * (value - mean));
        var edges = new List<Edge>();
        for (var i = 0; i < nodes.Length; i++)
        {
            var neighbours = graph.Neighbours(nodes[i]);
            for (var n = 0; n < neighbours.Length; n++)
            {
                if (neighbours[n] <= nodes[i])
                {
                    continue;
                }

                var j = Array.BinarySearch(nodes, neighbours[n]);
                if (j >= 0)
                {
                    var difference = values[i] - values[j];
                    var affinity = variance > 0 ? Math.Exp(-difference * difference / (2 * variance)) : 1;
                    edges.Add(new Edge(i, j, graph.Weights(nodes[i])[n] * Math.Max(affinity, LeastAffinity)));
                }
            }
        }

        _vectors = LaplacianEigenvectors.Smallest(new Graph(nodes.Length, edges), mostGroups, iterations);
    }

    /// <summary>The limit, or the number of nodes if that is smaller.</summary>
    public int MostGroups => _vectors.Length;

    /// <summary>Each node's group: k-means of its entries in the first eigenvectors, scaled to unit length.</summary>
    public int[] Labels(int groups)
    {
        var points = new double[_vectors[0].Length][];
        for (var i = 0; i < points.Length; i++)
        {
            var length = 0.0;
            for (var j = 0; j < groups; j++)
            {
                length += _vectors[j][i] * _vectors[j][i];
            }

            points[i] = new double[groups];
            if (!(length > 0))
            {
                continue;
            }

            for (var j = 0; j < groups; j++)
            {
                points[i][j] = _vectors[j][i] / Math.Sqrt(length);
            }
        }

        return KMeans.Labels(points, groups);
    }
}
