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
            if (line.Words is not [var id, var size]
                || !int.TryParse(size, NumberStyles.None, CultureInfo.InvariantCulture, out var left))
            {
                throw new InputException(new Place(name, line.Number), "a region's id and its number of neighbours belong here");
            }

            nodes.Add(id);
            while (left > 0)
            {
                if (!lines.TryDequeue(out var next) || (left -= next.Words.Length) < 0)
                {
                    throw new InputException(
                        new Place(name, line.Number), $"region {Wording.Quote(id)} is not followed by {size} neighbours");
                }

                links.AddRange(links.Count < 2 * InputLimits.Edges ? next.Words.Select(to => new Link(id, to, 1, next.Number))
                    : throw Neighbours.TooMany(name));
            }
        }

        return nodes.Count == count
            ? new Neighbours(name, nodes, links, BothWays: true)
            : throw new InputException(
                new Place(name, 1), $"this promises {Wording.Count(count, "region")}, but the file has {nodes.Count}");
    }

    public static Neighbours ReadGwt(string text, string name, Action<Problem> warn)
    {
        var lines = Open(text, name).Lines;
        var links = new List<Link>();
        var allOne = true;
        foreach (var (number, words) in lines.Count <= 2 * InputLimits.Edges ? lines : throw Neighbours.TooMany(name))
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

    private static (int Count, Queue<(int Number, string[] Words)> Lines) Open(string text, string name)
    {
        var lines = new Queue<(int Number, string[] Words)>(text.ReplaceLineEndings("\n").Split('\n')
            .Select((line, index) => (index + 1, Words: line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)))
            .Where(line => line.Words.Length > 0));
        return lines.TryDequeue(out var first) && first.Words is [_] or ["0", _, ..]
            && int.TryParse(
                first.Words[Math.Min(1, first.Words.Length - 1)], NumberStyles.None, CultureInfo.InvariantCulture, out var count)
            ? (count, lines)
            : throw new InputException(
                new Place(name, 1), "the file must start with the number of regions, or with 0 and then that number");
    }
}
