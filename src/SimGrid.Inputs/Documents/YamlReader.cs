using SimGrid.Inputs.Messages;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace SimGrid.Inputs.Documents;

/// <summary>Reads YAML into nodes, within limits that aliases cannot get round.</summary>
public sealed class YamlReader
{
    private const string MergeKey = "<<";

    private readonly string _text;
    private readonly Parser _parser;
    private readonly Func<long, Place> _place;
    private readonly Dictionary<AnchorName, Anchored> _anchors = [];
    private int _size;
    private int _aliased;
    private int _deepest;

    private YamlReader(string text, Func<long, Place> place)
    {
        _text = text;
        _parser = new Parser(new StringReader(text));
        _place = place;
    }

    public static Node ReadFile(string text, string name) => new YamlReader(text, line => new Place(name, line)).ReadDocument();

    internal static Node ReadValue(string text, Place place) => new YamlReader(text, _ => place).ReadDocument();

    private Node ReadDocument()
    {
        try
        {
            _parser.Consume<StreamStart>();
            if (!_parser.TryConsume<DocumentStart>(out _))
            {
                return new ScalarNode(_place(1), null);
            }

            var root = Read(0);
            _parser.Consume<DocumentEnd>();
            while (_parser.TryConsume<DocumentStart>(out var next))
            {
                if (!Read(0).IsNull)
                {
                    throw new InputException(
                        _place(next.Start.Line), "a second YAML document starts here; a file holds one study");
                }

                _parser.Consume<DocumentEnd>();
            }

            return root;
        }
        catch (YamlException error)
        {
            throw new InputException(_place(LineOf(error)), $"this is not valid YAML: {error.Message}");
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // The scanner reports some unclosed brackets and bad escapes this way, with no position.
            throw new InputException(
                _place(_parser.Current?.End.Line ?? 1),
                "this is not valid YAML: look for an unclosed bracket or quote from here on");
        }
    }

    private long LineOf(YamlException error)
    {
        // The scanner blames a tab on the line where the mapping began.
        if (error.Message.Contains(" tab ", StringComparison.Ordinal))
        {
            var tabbed = Array.FindIndex(_text.Split('\n'), line => line.TrimStart(' ').StartsWith('\t'));
            if (tabbed >= 0)
            {
                return tabbed + 1;
            }
        }

        return Math.Max(1, error.Start.Line);
    }

    private Node Read(int depth)
    {
        var current = _parser.Consume<ParsingEvent>();
        var place = _place(current.Start.Line);
        if (current is AnchorAlias alias)
        {
            if (!_anchors.TryGetValue(alias.Value, out var known))
            {
                throw new InputException(place, UnknownAnchor(alias.Value.Value));
            }

            _aliased += known.Size;
            Grow(known.Size, depth + known.Height, place);
            return known.Node;
        }

        var sizeBefore = _size;
        var deepestBefore = _deepest;
        _deepest = 0;
        Grow(1, depth, place);
        Node node = current switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" } => new ScalarNode(place, null),
            Scalar scalar => new ScalarNode(place, scalar.Value, scalar.Style != ScalarStyle.Plain),
            SequenceStart => ReadList(place, depth),
            MappingStart => ReadMap(place, depth),
            _ => throw new InputException(place, "this is not valid YAML: a value is missing"),
        };
        if (current is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            _anchors[anchored.Anchor] = new Anchored(node, Size: _size - sizeBefore, Height: _deepest - depth);
        }

        _deepest = Math.Max(_deepest, deepestBefore);
        return node;
    }

    private string UnknownAnchor(string name) => name.Contains('.', StringComparison.Ordinal)
        ? $"YAML takes a leading * for an alias; write the pattern in quotes, as {Wording.Quote($"*{name}")}"
        : Wording.Unknown("anchor", name, _anchors.Keys.Select(known => known.Value));

    private ListNode ReadList(Place place, int depth)
    {
        var items = new List<Node>();
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(Read(depth + 1));
        }

        return new ListNode(place, items);
    }

    private MapNode ReadMap(Place place, int depth)
    {
        var own = new OrderedDictionary<string, Entry>();
        var merged = new List<Entry>();
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var keyNode = Read(depth + 1);
            var key = keyNode.AsText("a key");
            var value = Read(depth + 1);
            if (key == MergeKey)
            {
                merged.AddRange(value.Items.SelectMany(item => item.AsMap("what << merges").Entries));
            }
            else if (!own.TryAdd(key, new Entry(key, keyNode.Place, value)))
            {
                throw new InputException(keyNode.Place, $"{Wording.Quote(key)} is given twice, first at {own[key].Place}");
            }
        }

        return new MapNode(place, [.. own.Values.Concat(merged).DistinctBy(entry => entry.Key)]);
    }

    private void Grow(int size, int depth, Place place)
    {
        _size += size;
        _deepest = Math.Max(_deepest, depth);
        if (depth > InputLimits.StudyDepth)
        {
            throw new InputException(place, $"the YAML is nested more than the limit of {InputLimits.StudyDepth} levels deep");
        }

        if (_aliased > InputLimits.AliasedValues)
        {
            throw new InputException(
                place, $"the YAML repeats more than the limit of {Wording.Number(InputLimits.AliasedValues)} values by aliases");
        }

        if (_size > InputLimits.StudyValues)
        {
            throw new InputException(
                place, $"the YAML has more than the limit of {Wording.Number(InputLimits.StudyValues)} values");
        }
    }

    /// <summary>A node that aliases can repeat, with the values and the levels that each repeat adds.</summary>
    private sealed record Anchored(Node Node, int Size, int Height);
}
