using SimGrid.Inputs.Messages;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Inputs.Graphs;

/// <summary>Turns what a graph file says into an undirected graph on the data's regions, and reports what does not fit.</summary>
public sealed class GraphMatch(Neighbours file, RegionIds regions, Action<Problem> warn)
{
    private readonly Place _place = new(file.File);

    /// <summary>The region of each of the file's nodes.</summary>
    internal int[] Nodes()
    {
        var mentions = (file.Nodes ?? []).Select(id => (Id: id, Line: 0L))
            .Concat(file.Links.SelectMany(link => new[] { (Id: link.From, link.Line), (Id: link.To, link.Line) }))
            .DistinctBy(each => each.Id).ToLookup(each => regions.Find(each.Id));
        var strangers = mentions[-1].ToList();
        var absent = regions.Ids.Where((_, region) => !mentions.Contains(region)).ToList();
        if (strangers.Count > 0 || (file.Nodes is not null && absent.Count > 0))
        {
            string?[] parts =
            [
                strangers.Count == 0 ? null
                    : $"the data have no rows for {Wording.Count(strangers.Count, "region")} of the graph: "
                        + $"{Wording.List(strangers.Select(each => each.Id))}",
                absent.Count == 0 ? null
                    : $"the graph lacks {Wording.Count(absent.Count, "region")} of the data: {Wording.List(absent)}",
            ];
            throw new InputException(
                _place with { Line = strangers.FirstOrDefault().Line }, string.Join("; ", parts.OfType<string>()));
        }

        if (mentions.FirstOrDefault(region => region.Count() > 1) is { } twins)
        {
            throw new InputException(
                _place,
                $"the ids {Wording.List(twins.Select(each => each.Id))} would all be the data's "
                + $"{Wording.Quote(regions.Ids[twins.Key])}");
        }

        if (mentions.FirstOrDefault(region => region.First().Id != regions.Ids[region.Key]) is { } loose)
        {
            warn(new Problem(
                _place,
                $"ids are spelt otherwise than in the data: {Wording.Quote(loose.First().Id)} is taken for "
                + $"{Wording.Quote(regions.Ids[loose.Key])}"));
        }

        return file.Nodes?.CountBy(id => id).FirstOrDefault(id => id.Value > 1).Key is { } repeated
            ? throw new InputException(_place, $"region {Wording.Quote(repeated)} is listed twice")
            : [.. (file.Nodes ?? []).Select(regions.Find)];
    }

    public Graph Graph()
    {
        Nodes();
        var links = WithoutRowScaling(WithoutLoops());
        var directed = new Dictionary<(int From, int To), Link>();
        foreach (var link in links)
        {
            var a = regions.Find(link.From);
            var b = regions.Find(link.To);
            var fault = link.Weight <= 0 ? "a weight must be above 0; leave out pairs that are not neighbours"
                : directed.GetValueOrDefault((a, b), link).Weight != link.Weight
                || directed.GetValueOrDefault((b, a), link).Weight != link.Weight
                    ? $"{Wording.Quote(link.From)} and {Wording.Quote(link.To)} were joined before with another weight"
                : null;
            directed[(a, b)] = fault is null ? link : throw new InputException(_place with { Line = link.Line }, fault);
        }

        // An edge list may give each edge once. If it gives most twice, the others are probably slips.
        var oneWay =
            directed.Where(each => !directed.ContainsKey((each.Key.To, each.Key.From))).Select(each => each.Value).ToList();
        if (oneWay.Count > 0 && (file.BothWays || 2 * oneWay.Count < directed.Count))
        {
            warn(new Problem(
                _place with { Line = oneWay[0].Line },
                $"{Wording.Count(oneWay.Count, "edge")} listed one way only, and used both ways: "
                + Wording.List(oneWay.Select(link => $"{link.From} to {link.To}"))));
        }

        return new Graph(regions.Ids.Count, [.. directed
            .Select(each => new Edge(
                Math.Min(each.Key.From, each.Key.To), Math.Max(each.Key.From, each.Key.To), each.Value.Weight)).Distinct()]);
    }

    private List<Link> WithoutLoops()
    {
        var loops = file.Links.ToLookup(link => link.From == link.To);
        if (loops[true].ToList() is [var first, ..] all)
        {
            var problem =
                new Problem(_place with { Line = first.Line }, $"region {Wording.Quote(first.From)} is joined to itself");
            warn(file.BothWays
                ? problem with { Message = $"{problem.Message}; {Wording.Count(all.Count, "such link")} left out" }
                : throw new InputException([problem]));
        }

        return [.. loops[false]];
    }

    // spdep's default style gives each neighbour 1 over their number, which is no weight of the pair.
    private List<Link> WithoutRowScaling(List<Link> links)
    {
        var degrees = links.CountBy(link => link.From).ToDictionary();
        if (links.TrueForAll(link => link.Weight == links[0].Weight)
            || !links.TrueForAll(link => Math.Abs((link.Weight * degrees[link.From]) - 1) < 1e-3))
        {
            return links;
        }

        warn(new Problem(_place, "each region's weights are 1 over its number of neighbours, so edges weigh 1"));
        return links.ConvertAll(link => link with { Weight = 1 });
    }
}
