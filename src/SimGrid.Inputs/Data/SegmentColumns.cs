using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Data;

/// <summary>The columns of a street table that hold each segment's two junctions and its length.</summary>
public sealed record SegmentColumns(string Start, string End, string Length)
{
    private static readonly string[] Keys = ["start", "end", "length"];

    public override string ToString() => $"{Start}|{End}|{Length}";

    public static SegmentColumns Read(Node node, string what)
    {
        var map = node.AsMap(what);
        if (map.Without(Keys).Entries is [var stray, ..])
        {
            throw new InputException(stray.Place, Wording.Unknown($"key of {what}:", stray.Key, Keys));
        }

        return new SegmentColumns(Name("start"), Name("end"), Name("length"));

        string Name(string key) => map[key]?.AsText($"'{key}'") ?? throw new InputException(map.Place, $"{what} needs '{key}'");
    }
}
