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
        var nodes = file.Nodes ?? [];
        var inNodes = nodes.Select(id => new Mention(id, Line: 0));
        var inLinks = file.Links.SelectMany(link => new Mention[] { new(link.From, link.Line), new(link.To, link.Line) });
        var byRegion = inNodes.Concat(inLinks).DistinctBy(each => each.Id).ToLookup(each => regions.Find(each.Id));
        CheckSameRegions(byRegion);
        CheckSpellings(byRegion);
        if (nodes.FirstRepeated() is { } repeated)
        {
            throw new InputException(_place, $"region {Wording.Quote(repeated)} is listed twice");
        }

        return [.. nodes.Select(regions.Find)];
    }

    public Graph Graph()
    {
        Nodes();
        var directed = Directed(WithoutRowScaling(WithoutLoops()));
        WarnOfOneWayLinks(directed);
        var edges = directed.Select(each => Undirected(each.Key.From, each.Key.To, each.Value.Weight));
        return new Graph(regions.Ids.Count, [.. edges.Distinct()]);
    }

    private static Edge Undirected(int from, int to, double weight) => new(Math.Min(from, to), Math.Max(from, to), weight);

    private void CheckSameRegions(ILookup<int, Mention> byRegion)
    {
        var unmatched = byRegion[RegionIds.None].ToList();
        var absent = regions.Ids.Where((_, region) => !byRegion.Contains(region)).ToList();
        if (unmatched.Count == 0 && (file.Nodes is null || absent.Count == 0))
        {
            return;
        }

        var faults = new List<string>();
        if (unmatched.Count > 0)
        {
            var ids = Wording.List(unmatched.Select(each => each.Id));
            faults.Add($"the data have no rows for {Wording.Count(unmatched.Count, "region")} of the graph: {ids}");
        }

        if (absent.Count > 0)
        {
            faults.Add($"the graph lacks {Wording.Count(absent.Count, "region")} of the data: {Wording.List(absent)}");
        }

        throw new InputException(_place with { Line = unmatched.FirstOrDefault().Line }, string.Join("; ", faults));
    }

    private void CheckSpellings(ILookup<int, Mention> byRegion)
    {
        if (byRegion.FirstOrDefault(region => region.Count() > 1) is { } duplicates)
        {
            var ids = Wording.List(duplicates.Select(each => each.Id));
            throw new InputException(
                _place, $"the ids {ids} would all be the data's {Wording.Quote(regions.Ids[duplicates.Key])}");
        }

        if (byRegion.FirstOrDefault(region => region.First().Id != regions.Ids[region.Key]) is { } loose)
        {
            var inGraph = Wording.Quote(loose.First().Id);
            var inData = Wording.Quote(regions.Ids[loose.Key]);
            warn(new Problem(_place, $"ids are spelt otherwise than in the data: {inGraph} is taken for {inData}"));
        }
    }

    /// <summary>The links by the regions that they join. A pair must have one weight, whichever way it is listed.</summary>
    private Dictionary<(int From, int To), Link> Directed(List<Link> links)
    {
        var directed = new Dictionary<(int From, int To), Link>();
        foreach (var link in links)
        {
            var from = regions.Find(link.From);
            var to = regions.Find(link.To);
            var place = _place with { Line = link.Line };
            if (link.Weight <= 0)
            {
                throw new InputException(place, "a weight must be above 0; leave out pairs that are not neighbours");
            }

            var forward = directed.GetValueOrDefault((from, to), link);
            var backward = directed.GetValueOrDefault((to, from), link);
            if (forward.Weight != link.Weight || backward.Weight != link.Weight)
            {
                throw new InputException(
                    place, $"{Wording.Quote(link.From)} and {Wording.Quote(link.To)} were joined before with another weight");
            }

            directed[(from, to)] = link;
        }

        return directed;
    }

    // An edge list may give each edge once. If it gives most twice, the others are probably mistakes.
    private void WarnOfOneWayLinks(Dictionary<(int From, int To), Link> directed)
    {
        var oneWay = directed
            .Where(each => !directed.ContainsKey((each.Key.To, each.Key.From)))
            .Select(each => each.Value)
            .ToList();
        if (oneWay.Count > 0 && (file.BothWays || 2 * oneWay.Count < directed.Count))
        {
            var pairs = Wording.List(oneWay.Select(link => $"{link.From} to {link.To}"));
            warn(new Problem(
                _place with { Line = oneWay[0].Line },
                $"{Wording.Count(oneWay.Count, "edge")} listed one way only, and used both ways: {pairs}"));
        }
    }

    private List<Link> WithoutLoops()
    {
        var loops = file.Links.Where(link => link.From == link.To).ToList();
        if (loops.Count > 0)
        {
            var place = _place with { Line = loops[0].Line };
            var message = $"region {Wording.Quote(loops[0].From)} is joined to itself";
            if (!file.BothWays)
            {
                throw new InputException(place, message);
            }

            warn(new Problem(place, $"{message}; {Wording.Count(loops.Count, "such link")} left out"));
        }

        return [.. file.Links.Where(link => link.From != link.To)];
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

    /// <summary>An id as the file spells it, and where.</summary>
    private readonly record struct Mention(string Id, long Line);
}
