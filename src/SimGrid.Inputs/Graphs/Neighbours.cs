using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Graphs;

/// <summary>One region's mention of another, in the ids of a graph file.</summary>
public readonly record struct Link(string From, string To, double Weight, long Line);

/// <summary>A street between two numbered junctions.</summary>
public readonly record struct Street(int Start, int End, double Length);

/// <summary>What a graph file says, before its ids are matched with the data's.</summary>
/// <param name="Nodes">Every region, if the format lists them; an edge list leaves its islands out.</param>
/// <param name="BothWays">Whether the format lists each pair from both sides.</param>
public sealed record Neighbours(string File, IReadOnlyList<string>? Nodes, IReadOnlyList<Link> Links, bool BothWays)
{
    /// <summary>In place of links, one for each node: their weights depend on which streets are kept.</summary>
    public IReadOnlyList<Street>? Streets { get; init; }

    internal static InputException TooMany(string file) =>
        new(new Place(file), $"the graph has more than the limit of {Wording.Number(InputLimits.Edges)} edges");
}
