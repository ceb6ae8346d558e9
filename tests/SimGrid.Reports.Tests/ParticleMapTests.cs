using System.Globalization;
using System.Net;
using NetTopologySuite.Geometries;
using OxyPlot.Series;
using SimGrid.Reports.Figures;

namespace SimGrid.Reports.Tests;

public class ParticleMapTests : Workspace
{
    private const string Lattice = """
        name: study
        replications: 2
        data: { generator: lattice-clusters, side: 10, separation: 5 }
        methods:
          few: { model: spatial-clusters, trend: false, particles: 3, starts: 3 }
          kmeans: { model: spatial-clusters, trend: false, search: kmeans }

        """;

    [Theory]
    [InlineData("1122", "7733", "....")]
    [InlineData("11111", "11122", "...xx")]
    [InlineData("12223", "11112", "x....")]
    [InlineData("111222", "112222", "..x...")]
    [InlineData("1-12", "1-11", "...x")]
    public void A_region_has_changed_if_it_left_its_clusters_best_match(string first, string second, string expected)
    {
        var changed = ClusterChanges.Between(Clusters(first), Clusters(second));

        Assert.Equal(expected, string.Concat(changed.Select(each => each ? 'x' : '.')));
    }

    // On a lattice of unit squares, a border between two clusters is drawn from both sides.
    [Theory]
    [InlineData("111111111", 3, 12)]
    [InlineData("111121111", 3, 12 + (2 * 4))]
    [InlineData("122122122", 3, 12 + (2 * 3))]
    public void Borders_run_between_clusters_and_round_the_map(string clusters, int side, double length)
    {
        double[] x = [.. clusters.Select((_, site) => (double)(site % side))];
        double[] y = [.. clusters.Select((_, site) => (double)(site / side))];

        Assert.Equal(length, LengthDrawn(ClusterBorders.OfSites(x, y), clusters), 1e-9);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.0, 0.0)]
    [InlineData(0.0, 1.0, 1.0, 2.0)]
    public void Sites_that_coincide_or_lie_in_a_line_can_be_drawn(params double[] x) =>
        Assert.True(double.IsFinite(LengthDrawn(ClusterBorders.OfSites(x, new double[x.Length]), new string('1', x.Length))));

    [Fact]
    public void A_shape_that_crosses_itself_is_outlined_and_one_outside_the_data_is_not()
    {
        var bowTie = GeometryFactory.Default.CreatePolygon([new(0, 0), new(8, 6), new(8, 0), new(0, 6), new Coordinate(0, 0)]);
        var square = GeometryFactory.Default.ToGeometry(new Envelope(9, 10, 0, 1));

        Assert.Equal(32, LengthDrawn(new ClusterBorders([bowTie, square]), "1-"), 1e-9);
    }

    [Fact]
    public async Task A_simulation_maps_its_particles_and_stores_them_only_on_request()
    {
        (await Run(Lattice)).Expect(0);
        var small = (await Export("estimates")).Rows();
        var mapped = await ReportText();
        (await Run(Lattice + "keep: all")).Expect(0);
        var all = (await Export("estimates")).Rows().FindAll(row => row["method"] == "few" && row["replication"] == "1");

        Assert.DoesNotContain(small, row => row["target"].StartsWith("particles/", StringComparison.Ordinal));
        Assert.Equal(2 * 3, small.Count(row => row["target"] == "particle_weight"));
        Assert.DoesNotContain("intercept: kmeans</h4>", mapped, StringComparison.Ordinal);
        var partitions = Values("particles/intercept_partition").Chunk(100).ToArray();
        Assert.Equal(3, partitions.Length);
        foreach (var (i, weight) in Values("particle_weight").Index())
        {
            var caption = FormattableString.Invariant($"particle {i + 1}, weight {weight:G3}: {partitions[i].Max()} clusters.");
            Assert.Contains(caption, mapped, StringComparison.Ordinal);
        }

        var moved = ClusterChanges.Between(partitions[0], partitions[2]).Count(changed => changed);
        Assert.Matches($"intercept: {moved} regions? clustered otherwise in particle 3", mapped);

        IEnumerable<double> Values(string target) =>
            all.Where(row => row["target"] == target).Select(row => double.Parse(row["estimate"], CultureInfo.InvariantCulture));
    }

    private static double[] Clusters(string digits) => [.. digits.Select(digit => digit == '-' ? double.NaN : digit - '0')];

    private static double LengthDrawn(ClusterBorders borders, string clusters)
    {
        var figure = new Figure("");
        borders.Draw(figure, Clusters(clusters));
        var points = ((LineSeries)figure.Plot.Series.Single()).Points;
        var steps = points.Zip(points.Skip(1), (from, to) => double.Hypot(to.X - from.X, to.Y - from.Y));
        return steps.Where(double.IsFinite).Sum();
    }

    private async Task<string> ReportText()
    {
        (await SimGrid("report", Out)).Expect(0);
        return WebUtility.HtmlDecode(File.ReadAllText(At("out/report.html")));
    }
}
