using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Tests;

public class NetworkTests
{
    [Fact]
    public void Segments_that_share_a_junction_are_joined_once_with_weights_that_fall_with_distance()
    {
        // A loop, two parallel streets and a spur: distances 2, 3, 4 at junction 0, and 7, 8 at junction 1.
        var graph = StreetGraph.Of([0, 0, 1, 1], [0, 1, 0, 2], [1, 3, 5, 11]);
        Assert.Equal([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)], graph.Edges().Select(edge => (edge.From, edge.To)));
        Near.Equal(
            new[] { 0, 0.5, 1, 2.5, 3 }.Select(power => Math.Pow(0.8, power)), graph.Edges().Select(edge => edge.Weight), 1e-15);
        Near.Equal(
            [1, Math.Exp(-2 / 4.0)],
            StreetGraph.Of([0, 1, 2], [1, 2, 3], [1, 3, 5], range: 4).Edges().Select(edge => edge.Weight),
            1e-12);
        Assert.All(StreetGraph.Of([0, 1, 2], [1, 2, 3], [5, 5, 5]).Edges(), edge => Assert.Equal(1, edge.Weight));
    }

    [Fact]
    public void The_reduction_equals_the_elimination_of_one_node_after_another()
    {
        for (var seed = 0; seed < 30; seed++)
        {
            var network = RandomNetwork(seed, 12 + seed);
            var expected = Eliminated(network).Values;
            Near.Equal(expected, network.Times(Identity(network.NodeCount)).Values, 1e-11);
            Near.Equal(expected, Eliminated(new Network(network.Reduced, network.NodeCount)).Values, 1e-11);
            Assert.Equal(ConnectedParts.Of(network.Reduced), network.Components);
        }
    }

    [Theory]
    [InlineData("lattice", 30)]
    [InlineData("star", 5)]
    [InlineData("copies", 9)]
    [InlineData("copies", 25)]
    [InlineData("path", 10)]
    [InlineData("reduced", 20)]
    [InlineData("uneven", 12)]
    [InlineData("tiny", 6)]
    public void The_smallest_eigenpairs_are_those_of_the_dense_matrix(string kind, int count)
    {
        var random = new RandomStream(41);
        var network = kind switch
        {
            "lattice" => Whole(Graph.Lattice(13, 13)), // eigenvalues in pairs
            "star" => Whole(new Graph(120, [.. Enumerable.Range(1, 119).Select(leaf => new Edge(0, leaf))])), // one, 118 times
            "copies" =>
                Whole(new Graph(200, [.. Enumerable.Range(0, 200).Where(i => i % 20 > 0).Select(i => new Edge(i - 1, i))])),
            "path" => Whole(Graph.Lattice(1, 250)),
            "uneven" =>
                Whole(
                    new Graph(
                        144,
                        [.. Graph.Lattice(12, 12).Edges()
                            .Select(edge => edge with { Weight = Math.Pow(10, -9 * random.Uniform()) })])),
            "tiny" => Whole(Graph.Lattice(2, 3)),
            _ => RandomNetwork(3, 240),
        };
        var basis = Eigenbasis.Smallest(network, count);
        var laplacian = Eliminated(network);
        Near.Equal(SymmetricEigen.Of(laplacian).Values[..count], basis.Values, 1e-11);
        Near.Equal(Identity(count).Values, Products.Gram(basis.Vectors, []).Values, 1e-7);
        Near.Equal(
            basis.Vectors.Values.Select((entry, i) => entry * basis.Values[i % count]),
            Products.Times(laplacian, basis.Vectors).Values, 1e-9);
        Assert.All(basis.Vectors.Transposed().Values.Chunk(network.NodeCount),
            vector => Assert.True(vector.Max() >= -0.9999 * vector.Min()));
    }

    [Fact]
    public void Vectors_and_signs_do_not_depend_on_how_many_are_asked_for()
    {
        var network = Whole(Graph.Lattice(1, 90));
        Near.Equal(
            Eigenbasis.Smallest(network, 5).Vectors.Values, Eigenbasis.Smallest(network, 30).Vectors.Leading(90, 5).Values, 1e-8);
    }

    [Fact]
    public void Only_equal_networks_share_a_fingerprint()
    {
        Assert.Equal(RandomNetwork(1, 20).Fingerprint, RandomNetwork(1, 20).Fingerprint);
        Assert.NotEqual(RandomNetwork(1, 20).Fingerprint, new Network(RandomNetwork(1, 20).Whole, 3).Fingerprint);
    }

    private static Network Whole(Graph graph) => new(graph, graph.NodeCount);

    // Sparse enough to have several components, some of them wholly marginalised.
    private static Network RandomNetwork(int seed, int size)
    {
        var random = new RandomStream((uint)seed);
        var edges = Enumerable.Range(0, size * 5 / 4)
            .Select(_ => new Edge(random.Index(size), random.Index(size), 0.1 + random.Uniform()))
            .Where(edge => edge.From != edge.To).DistinctBy(edge => (Math.Min(edge.From, edge.To), Math.Max(edge.From, edge.To)));
        return new Network(new Graph(size, [.. edges]), size * 2 / 3);
    }

    private static Matrix Identity(int size)
    {
        var identity = new Matrix(size, size);
        Enumerable.Range(0, size).ToList().ForEach(i => identity[i, i] = 1);
        return identity;
    }

    private static Matrix Eliminated(Network network)
    {
        var laplacian = new Matrix(network.Whole.NodeCount, network.Whole.NodeCount);
        foreach (var (a, b, weight) in network.Whole.Edges())
        {
            laplacian[a, b] = laplacian[b, a] = -weight;
            laplacian[a, a] += weight;
            laplacian[b, b] += weight;
        }

        for (var k = laplacian.Rows - 1; k >= network.NodeCount; k--)
        {
            for (var i = 0; i < k && laplacian[k, k] > 1e-12; i++)
            {
                Vectors.AddScaled(laplacian.Row(i), -laplacian[i, k] / laplacian[k, k], laplacian.Row(k));
            }
        }

        return laplacian.Leading(network.NodeCount, network.NodeCount);
    }
}
