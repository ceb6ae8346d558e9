namespace SimGrid.Numerics.Graphs;

/// <summary>An undirected edge between two nodes, numbered from 0.</summary>
public readonly record struct Edge(int From, int To, double Weight = 1);
