using System.Globalization;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Graphs;

/// <summary>Reads the GAL and GWT files of GeoDa and spdep.</summary>
internal static class GeoDaFiles
{
    public static Neighbours ReadGal(string text, string name)
    {
        var (count, lines) = Open(text, name);
        var nodes = new List<string>();
        var links = new List<Link>();
        while (lines.TryDequeue(out var line))
        {
            if (line.Words is not [var id, var size] || !TryCount(size, out var left))
            {
                throw new InputException(new Place(name, line.Number), "a region's id and its number of neighbours belong here");
            }

            nodes.Add(id);
            while (left > 0)
            {
                if (!lines.TryDequeue(out var next) || next.Words.Length > left)
                {
                    throw new InputException(
                        new Place(name, line.Number), $"region {Wording.Quote(id)} is not followed by {size} neighbours");
                }

                if (links.Count >= 2 * InputLimits.Edges)
                {
                    throw Neighbours.TooMany(name);
                }

                links.AddRange(next.Words.Select(to => new Link(id, to, 1, next.Number)));
                left -= next.Words.Length;
            }
        }

        if (nodes.Count != count)
        {
            throw new InputException(
                new Place(name, 1), $"this declares {Wording.Count(count, "region")}, but the file has {nodes.Count}");
        }

        return new Neighbours(name, nodes, links, BothWays: true);
    }

    public static Neighbours ReadGwt(string text, string name, Action<Problem> warn)
    {
        var lines = Open(text, name).Lines;
        if (lines.Count > 2 * InputLimits.Edges)
        {
            throw Neighbours.TooMany(name);
        }

        var links = new List<Link>();
        var allOne = true;
        foreach (var (number, words) in lines)
        {
            if (words is not [var from, var to, var third] || !Scalars.TryNumber(third, out var value))
            {
                throw new InputException(new Place(name, number), "two ids and a number belong here");
            }

            links.Add(new Link(from, to, 1, number));
            allOne &= value == 1;
        }

        if (!allOne)
        {
            warn(new Problem(
                new Place(name),
                "the third column of a GWT file is usually a distance, so edges weigh 1; for weights, use from,to,weight"));
        }

        return new Neighbours(name, null, links, BothWays: true);
    }

    /// <summary>The number of regions that the first line declares, and the other lines that are not blank.</summary>
    private static (int Count, Queue<Line> Lines) Open(string text, string name)
    {
        var all = text.ReplaceLineEndings("\n").Split('\n')
            .Select((line, index) => new Line(index + 1, line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)));
        var lines = new Queue<Line>(all.Where(line => line.Words.Length > 0));
        var header = lines.TryDequeue(out var first) ? first.Words : [];
        var declared = header switch
        {
            [var only] => only,
            ["0", var second, ..] => second,
            _ => null,
        };
        if (!TryCount(declared, out var count))
        {
            throw new InputException(
                new Place(name, 1), "the file must start with the number of regions, or with 0 and then that number");
        }

        return (count, lines);
    }

    private static bool TryCount(string? text, out int count) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out count);

    private readonly record struct Line(int Number, string[] Words);
}
