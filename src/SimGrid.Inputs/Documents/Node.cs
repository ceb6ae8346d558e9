using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Documents;

/// <summary>A value in a study file, with the place it came from, whichever overrides it has been merged with.</summary>
public abstract record Node(Place Place)
{
    public virtual bool IsNull => false;

    public abstract string Description { get; }

    /// <summary>A list's items, or a lone value as a list of one.</summary>
    public IReadOnlyList<Node> Items => this is ListNode list ? list.Values : [this];

    public MapNode AsMap(string what) => this as MapNode ?? throw Expected(what, "keys with values, such as { key: value }");

    public string AsText(string what) => this is ScalarNode { Text: { } text } ? text : throw Expected(what, "a single value");

    public InputException Expected(string what, string kind) => new(Place, $"{what} must be {kind}, not {Description}");
}

public sealed record ScalarNode(Place Place, string? Text, bool Quoted = false) : Node(Place)
{
    public override bool IsNull => Text is null;

    public override string Description => Text is null ? "empty" : Wording.Quote(Text);
}

public sealed record ListNode(Place Place, IReadOnlyList<Node> Values) : Node(Place)
{
    public override string Description => "a list";
}

/// <summary>A key, where it stands, and its value.</summary>
public sealed record Entry(string Key, Place Place, Node Value);

public sealed record MapNode(Place Place, IReadOnlyList<Entry> Entries) : Node(Place)
{
    public override string Description => "a set of keys";

    /// <summary>The key's value; null if it is absent or empty.</summary>
    public Node? this[string key] =>
        Entries.FirstOrDefault(entry => entry.Key == key)?.Value is { IsNull: false } value ? value : null;

    /// <summary>The same map with another value for a key that it has.</summary>
    public MapNode With(string key, Node value) => this with
    {
        Entries = [.. Entries.Select(entry => entry.Key == key ? entry with { Value = value } : entry)],
    };

    public MapNode Without(params string[] keys) => this with
    {
        Entries = [.. Entries.Where(entry => !keys.Contains(entry.Key))],
    };
}
