using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Documents;

/// <summary>The JSON form in which a results folder keeps its study. Every scalar keeps its exact text.</summary>
public static partial class NodeJson
{
    // Wraps the bare words that JSON can only write as text, such as no and .inf, so that they are read back bare. YAML keeps
    // this key for merging, so no map of a study has it.
    private const string BareKey = "<<";

    public static JsonNode? Write(Node node) => node switch
    {
        MapNode map => new JsonObject(map.Entries.Select(entry => KeyValuePair.Create(entry.Key, Write(entry.Value)))),
        ListNode list => new JsonArray([.. list.Values.Select(Write)]),
        ScalarNode { Quoted: false, Text: { } text } when Literal().IsMatch(text) => JsonNode.Parse(text),
        ScalarNode { Quoted: false, Text: { } text } when BareWords.IsTyped(text) => new JsonObject { [BareKey] = text },
        _ => JsonValue.Create(((ScalarNode)node).Text),
    };

    public static Node Read(JsonElement json, Place place) => json.ValueKind switch
    {
        JsonValueKind.Object when json.TryGetProperty(BareKey, out var word) => new ScalarNode(place, word.GetString()),
        JsonValueKind.Object => new MapNode(place, [.. json.EnumerateObject().Select(property => ReadEntry(property, place))]),
        JsonValueKind.Array => new ListNode(place, [.. json.EnumerateArray().Select(item => Read(item, place))]),
        JsonValueKind.String => new ScalarNode(place, json.GetString(), Quoted: true),
        JsonValueKind.Null => new ScalarNode(place, null),
        _ => new ScalarNode(place, json.GetRawText()),
    };

    private static Entry ReadEntry(JsonProperty property, Place place) => new(property.Name, place, Read(property.Value, place));

    [GeneratedRegex(@"\A(true|false|-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?)\z")]
    private static partial Regex Literal();
}
