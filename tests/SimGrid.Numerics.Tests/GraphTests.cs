using SimGrid.Numerics.Graphs;

namespace SimGrid.Numerics.Tests;

public class GraphTests
{
    [Fact]
    public void The_order_and_direction_of_edges_leave_no_trace()
    {
        var graph = new Graph(4, [new(3, 0, 2), new(1, 0, 5), new(1, 2)]);
        Assert.Equal([new Edge(0, 1, 5), new Edge(0, 3, 2), new Edge(1, 2)], graph.Edges());
        Assert.Equal([1, 3], graph.Neighbours(0).ToArray());
        Assert.Equal([5, 2], graph.Weights(0).ToArray());
    }

    [Fact]
    public void A_lattice_joins_rook_neighbours_only()
    {
        var lattice = Graph.Lattice(3, 4);
        Assert.Equal(17, lattice.EdgeCount);
        Assert.Equal([2, 7], lattice.Neighbours(3).ToArray());
        Assert.Equal([1, 4, 6, 9], lattice.Neighbours(5).ToArray());
    }

    [Theory]
    [InlineData(1, 0, 1)]
    [InlineData(2, 2, 1)]
    [InlineData(1, 3, 1)]
    [InlineData(1, 2, 0)]
    public void A_repeated_looped_stray_or_weightless_edge_is_refused(int from, int to, double weight) =>
        Assert.Throws<ArgumentException>(() => new Graph(3, [new(0, 1), new(from, to, weight)]));
}
