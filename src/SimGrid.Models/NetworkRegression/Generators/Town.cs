using System.Collections.Immutable;
using SimGrid.Core;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression.Generators;

/// <summary>What stays fixed across replications: the residential network, its covariates and its population.</summary>
internal sealed class Town
{
    private const int SegmentsPerStation = 1100;
    private const int Campuses = 2;
    private const double CollegeShare = 0.03;

    private Town(int segments, int others, int seed)
    {
        var random = new RandomStream((uint)seed);
        var radius = StreetPlan.Radius(segments + others);
        var streets = DrawStreets(segments, others, random);
        var graph = StreetGraph.Of(
            [.. streets.Select(street => street.Start)],
            [.. streets.Select(street => street.End)],
            [.. streets.Select(street => street.Length)]);
        Network = new Network(graph, segments);

        Site[] homes = [.. streets[..segments].Select(street => street.Middle)];
        Sites = [.. homes.Select(home => (home.X, home.Y))];
        var wealth = new SmoothField(radius / 4, random);
        var density = new SmoothField(radius / 6, random);
        Covariates = DrawCovariates(homes, wealth, random);

        double[] people = [.. homes.Select(home => Math.Exp(0.4 * density.At(home)))];
        var average = people.Average();
        Population = [.. people.Select(count => count / average)];
    }

    public Network Network { get; }

    public IReadOnlyList<(double X, double Y)> Sites { get; }

    public IReadOnlyList<Covariate> Covariates { get; }

    /// <summary>Relative to the average segment's.</summary>
    public ImmutableArray<double> Population { get; }

    public static Town Of(int segments, int others, int seed) =>
        SharedWork.Get((segments, others, seed), () => new Town(segments, others, seed));

    /// <summary>
    /// Spreads zones from random segments, breadth first and in turn, until they hold <paramref name="size"/> segments.
    /// </summary>
    public bool[] Zones(int count, int size, RandomStream random)
    {
        var graph = Network.Whole;
        var hot = new bool[graph.NodeCount];
        var fronts = Enumerable.Range(0, count).Select(_ => new Queue<int>([random.Index(Network.NodeCount)])).ToList();
        for (var turn = 0; size > 0; turn = (turn + 1) % count)
        {
            while (fronts[turn].TryDequeue(out var node))
            {
                if (hot[node])
                {
                    continue;
                }

                hot[node] = true;
                foreach (var next in graph.Neighbours(node))
                {
                    fronts[turn].Enqueue(next);
                }

                // A zone passes through other streets, but only homes count.
                if (node < Network.NodeCount)
                {
                    size--;
                    break;
                }
            }
        }

        return hot[..Network.NodeCount];
    }

    // The residential streets come first, row by row.
    private static Street[] DrawStreets(int segments, int others, RandomStream random)
    {
        // Parks and works come in patches a few blocks wide, with some single streets between.
        var parks = new SmoothField(2.5, random);
        var plan = StreetPlan.Grow(segments + others, random);
        Street[] streets = [.. plan.OrderBy(street => parks.At(street.Middle) + (0.4 * random.Normal()))];
        var residential = streets[..segments].OrderBy(street => Math.Round(street.Middle.Y)).ThenBy(street => street.Middle.X);
        return [.. residential, .. streets[segments..]];
    }

    private static Covariate[] DrawCovariates(Site[] homes, SmoothField wealth, RandomStream random)
    {
        var toCampus = DistancesToNearest(Campuses, homes, random);
        var reach = toCampus.Order().ElementAt((int)(CollegeShare * homes.Length));
        var tax = Scaled(homes.Select(home => wealth.At(home) + (0.5 * random.Normal())));
        var toStation = DistancesToNearest(2 + (homes.Length / SegmentsPerStation), homes, random);
        return
        [
            new("tax", tax),
            new("police", Scaled(toStation.Select(distance => Math.Log(1 + distance)))),
            new("college", [.. toCampus.Select(distance => distance <= reach ? 1.0 : 0)]),
        ];
    }

    // From each home to the nearest of some places, which are drawn from the homes.
    private static double[] DistancesToNearest(int count, Site[] homes, RandomStream random)
    {
        Site[] places = [.. Enumerable.Range(0, count).Select(_ => homes[random.Index(homes.Length)])];
        return Array.ConvertAll(homes, home => places.Min(home.DistanceTo));
    }

    private static ImmutableArray<double> Scaled(IEnumerable<double> values)
    {
        var all = values.ToArray();
        var mean = all.Average();
        var sd = Math.Sqrt(all.Sum(value => (value - mean) * (value - mean)) / (all.Length - 1));
        return [.. all.Select(value => (value - mean) / sd)];
    }
}
