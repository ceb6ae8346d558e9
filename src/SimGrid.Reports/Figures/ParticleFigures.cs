using OxyPlot;
using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Pages;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;
using static System.FormattableString;

namespace SimGrid.Reports.Figures;

/// <summary>
/// Maps of a fit's best particles, and of where the others depart from the top one (Balocchi et al. 2019, figures 4, 6 and 7).
/// </summary>
internal sealed class ParticleFigures(StudyLayout layout, MapFigures maps)
{
    private const int ShownParticles = 3;
    private const string Weights = "particle_weight";
    private const string PartitionSuffix = "_partition";

    private static readonly OxyColor Changed = Figure.Colours[3];

    private ClusterBorders? _ofShapes;

    /// <summary>A row of maps for each coefficient; none unless the fit lists its particles.</summary>
    public IEnumerable<MapPanels> Of(ExampleFit example)
    {
        var record = example.Fit.Record;
        if (record.Targets.FirstOrDefault(target => target.Name == Weights)?.Estimates?.Values is not { } weights)
        {
            yield break;
        }

        var listings = Listings(record, weights.Length);
        foreach (var (name, means) in listings)
        {
            if (listings.TryGetValue(name + PartitionSuffix, out var partitions))
            {
                var coefficient = name[ParticleListing.Prefix.Length..];
                var particles = weights.Select((weight, i) => new Particle(i + 1, weight, means[i], partitions[i].Values));
                var subject = FitFigures.Subject(layout, example.Scenario, example.Method);
                yield return new MapPanels($"{coefficient}: {subject}", Draw(coefficient, [.. particles]));
            }
        }
    }

    private static string Describe(Particle particle)
    {
        var clusters = Wording.Count(particle.Clusters.Where(double.IsFinite).Distinct().Count(), "cluster");
        return Invariant($"particle {particle.Rank}, weight {particle.Weight:G3}: {clusters}");
    }

    private static IEnumerable<ScoredTarget> ByParticle(ScoredTarget listing)
    {
        if (listing.Estimates is not { Elements: { } elements, Values: var values })
        {
            yield break;
        }

        var names = elements.Select(element => element.Split('/', 2));
        var entries = names.Zip(values, (name, value) => (Rank: name[0], Region: name[^1], Value: value));
        foreach (var particle in entries.GroupBy(entry => entry.Rank))
        {
            string[] regions = [.. particle.Select(entry => entry.Region)];
            double[] own = [.. particle.Select(entry => entry.Value)];
            yield return listing with { Estimates = Target.Vector(listing.Name, regions, own) };
        }
    }

    // Each listing as a map for each particle: on the simulated sites, or else on the user's shapes.
    private OrderedDictionary<string, PlotData[]> Listings(FitRecord record, int particles)
    {
        var listings = new OrderedDictionary<string, PlotData[]>();
        foreach (var stored in record.Plots.Where(plot => plot.Kind == PlotKind.Particles))
        {
            if (stored.Values.Length == particles * stored.X.Length)
            {
                var each = stored.Values.Chunk(stored.X.Length);
                listings[stored.Name] = [.. each.Select(values => stored with { Kind = PlotKind.Effects, Values = values })];
            }
        }

        foreach (var target in record.Targets.Where(target => ParticleListing.Is(target.Name)))
        {
            PlotData[] onShapes = [.. ByParticle(target).Select(maps.OnShapes).OfType<PlotData>()];
            if (onShapes.Length == particles)
            {
                listings.TryAdd(target.Name, onShapes);
            }
        }

        return listings;
    }

    // A particle that differs from the top one only in its other partition would repeat the top one's map.
    private IEnumerable<Figure> Draw(string coefficient, List<Particle> particles)
    {
        var top = particles[0];
        var borders = BordersOf(top.Means);
        var colours = NumberColours.Spanning(particles.Take(ShownParticles).SelectMany(particle => particle.Means.Values));
        var changes = particles.ConvertAll(particle => ClusterChanges.Between(top.Clusters, particle.Clusters));
        var different = particles.FindAll(particle => changes[particle.Rank - 1].Contains(true));
        var shown = different.Take(ShownParticles - 1).ToList();
        foreach (var particle in shown.Prepend(top))
        {
            var figure = maps.Draw($"{coefficient}, {Describe(particle)}", particle.Means, colours);
            borders.Draw(figure, particle.Clusters);
            yield return figure;
        }

        foreach (var particle in shown)
        {
            yield return Differences($"particle {particle.Rank}", changes[particle.Rank - 1]);
        }

        if (different.Count > 1)
        {
            bool[] inAny = [.. top.Clusters.Select((_, region) => changes.Exists(changed => changed[region]))];
            yield return Differences($"any of the other {particles.Count - 1} particles", inAny);
        }

        Figure Differences(string where, bool[] changed)
        {
            var regions = Wording.Count(changed.Count(each => each), "region");
            var flags = top.Means with { Values = Array.ConvertAll(changed, each => each ? 1.0 : 0.0) };
            var figure = maps.Marked($"{coefficient}: {regions} clustered otherwise in {where}.", flags, Changed);
            borders.Draw(figure, top.Clusters);
            return figure;
        }
    }

    private ClusterBorders BordersOf(PlotData map)
    {
        if (map.X.Length > 0)
        {
            return ClusterBorders.OfSites(map.X, map.Y);
        }

        _ofShapes ??= new ClusterBorders(maps.Geometries);
        return _ofShapes;
    }

    /// <summary>What one particle says of one coefficient.</summary>
    private sealed record Particle(int Rank, double Weight, PlotData Means, double[] Clusters);
}
