using System.Text;
using SimGrid.Inputs.Graphs;
using SimGrid.Inputs.Messages;
using SimGrid.Numerics.Random;
using SimGrid.Studies.Planning;

namespace SimGrid.Inputs.Tests;

public class GraphFileTests : Workspace
{
    // Three squares: 1 and 2 share a side, and 3 touches 2 at a corner.
    private const string Squares = """
        {"type":"FeatureCollection","features":[
        {"type":"Feature","properties":{"ID":"01","code":7},
         "geometry":{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,1],[0,0]]]}},
        {"type":"Feature","properties":{"ID":"02","code":8},
         "geometry":{"type":"Polygon","coordinates":[[[1,0],[2,0],[2,1],[1.000000001,1],[1,0]]]}},
        {"type":"Feature","properties":{"ID":"03","code":9},
         "geometry":{"type":"MultiPolygon","coordinates":[[[[2,1],[3,1],[3,2],[2,2],[2,1]]]]}}]}
        """;

    private const string Gal = "0 3 map id\n01 1\n02\n02 2\n01 03\n03 1\n02\n";
    private const string Gwt = "0 3 map id\n01 02 1\n02 01 1\n02 03 1\n03 02 1\n";
    private const string Matrix = "\"\",\"X01\",\"X02\",\"X03\"\n01,0,1,0\n02,1,0,1\n03,0,1,0\n";

    public GraphFileTests() => Write("data.csv", "id,y,other\n01,1,a\n02,2,b\n03,3,c\n");

    [Theory]
    [InlineData("g.csv", "Source;Target\n01;02\n03;02", null)]
    [InlineData("g.txt", "01 02\n02 03", null)]
    [InlineData("g.csv", "\"\",\"tract\",\"neighbour\"\n\"1\",\"01\",\"02\"\n\"2\",\"02\",\"03\"", null)]
    [InlineData("g.csv", "from,to\n1,2\n2,3", "'1' is taken for '01'")]
    [InlineData("g.csv", "from,to\n01,02\n02,01\n02,03", "1 edge listed one way only, and used both ways: 02 to 03")]
    [InlineData("g.csv", "from,to,km\n01,02,5\n02,03,6", "km is not used")]
    [InlineData("g.csv", Matrix, null)]
    [InlineData("g.csv", "01,02,03\n1,1,0\n1,1,1\n0,1,1", "3 such links left out")]
    [InlineData("g.tsv", "id\t03\t02\t01\n01\t\t1\t\n02\t0,5\t\t0,5\n03\t\t1\t", "1 over its number of neighbours")]
    [InlineData("g.gal", Gal, null)]
    [InlineData("g.GAL", "3\r\n01 1\r\n02\r\n02 1\r\n03\r\n03 0\r\n\r\n", "2 edges listed one way only")]
    [InlineData("g.gwt", Gwt, null)]
    [InlineData("g.gwt", "3\n01 02 5.5\n02 01 5.5\n02 03 2\n03 02 2", "usually a distance")]
    [InlineData("g.geojson", Squares, null)]
    public void Each_format_gives_the_same_path_and_says_what_it_assumed(string name, string text, string? warning)
    {
        var plan = Load(Study(Write(name, text)));
        Assert.Equal(["01 02", "02 03"], Edges(plan));
        Assert.All(plan.Sample(0, 1).Data.Graph!.Edges(), edge => Assert.Equal(1, edge.Weight));
        Assert.Equal(warning is null ? 0 : 1, plan.Warnings.Count);
        Assert.Contains(warning ?? "", string.Concat(plan.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        "g.gal", "3\n01 1\n02\n02 1\n01\n04 0", "", "1 region of the graph: 04; the graph lacks 1 region of the data: 03")]
    [InlineData("g.gal", "3\n01 2\n02\n02 1\n01\n03 0", "", "g.gal:2: region '01' is not followed by 2 neighbours")]
    [InlineData("g.csv", "0,1,0,0\n1,0,1,0\n0,1,0,0\n0,0,0,0", "", "neither an edge list")]
    [InlineData("g.csv", "01,02,3\n02,03,4", "", "add the header from,to,weight")]
    [InlineData("g.csv", "id,01,02,03\n01,0,2,0\n02,1,0,1\n03,0,1,0", "", "another weight")]
    [InlineData("g.geojson", Squares, "graph_id: cod", "did you mean 'code'?")]
    [InlineData("g.geojson", Squares, "graph_id: code", "3 regions of the graph: 7, 8, 9")]
    [InlineData("g.geojson", "{\"type\":\"FeatureCollection\"", "", "not a readable GeoJSON file")]
    [InlineData("g.csv", "from,to\n", "", "a header but no edges")]
    [InlineData("g.shp", "", "", "there is no file g.dbf")]
    public void A_graph_that_does_not_fit_is_refused_with_its_cause(string name, string text, string keys, string message) =>
        Assert.Contains(message, Refusal(Study(Write(name, text), keys)), StringComparison.Ordinal);

    [Fact]
    public void Rook_contiguity_and_a_second_id_column_are_honoured()
    {
        var rook = Load(Study(Write("g.json", Squares), "contiguity: rook"));
        Assert.Equal(["01 02"], Edges(rook));
        Assert.EndsWith("no neighbour: 03", Assert.Single(rook.Warnings).Message, StringComparison.Ordinal);
        Assert.Equal(["01 03"], Edges(Load(Study(Write("g.csv", "from,to\nc,a"), "graph_id: other"))));
    }

    [Fact]
    public void Philadelphias_polygons_give_exactly_its_published_edges()
    {
        File.Copy(ReferenceData.Require("data/philadelphia/crime.csv"), At("data.csv"), overwrite: true);
        var edges = new[] { "tracts.geojson", "adjacency.csv" }
            .Select(file => Edges(Load(Study(ReferenceData.Require($"data/philadelphia/{file}"), "", "tract", "violent"))))
            .ToList();
        Assert.Equal(1153, edges[0].Count);
        Assert.Equal(edges[1], edges[0]);
    }

    [Fact]
    public void Montreals_lines_give_the_network_of_its_street_table()
    {
        File.Copy(ReferenceData.Require("data/montreal/central-segments.csv"), At("data.csv"), overwrite: true);
        var lines = Load(
            Study(ReferenceData.Require("data/montreal/central-segments.geojson"), "component: largest", "segment", "accidents"));
        var table = Load(
            Study("null", "component: largest, segments: { start: start, end: end, length: length }", "segment", "accidents"));
        Assert.Equal(Edges(table), Edges(lines));
        Assert.All(
            lines.Sample(0, 1).Data.Graph!.Edges().Zip(table.Sample(0, 1).Data.Graph!.Edges()), pair =>
                Assert.Equal(pair.Second.Weight, pair.First.Weight, 0.005));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task The_files_of_spdata_have_the_neighbours_that_spdep_finds()
    {
        var home = await Tools.Require(
            "R's spdep and spData", Tools.Require("Rscript"), "-e", "library(spdep); cat(system.file(package = 'spData'))");
        var cases = await Child.Succeed("Rscript", Write("spdep.R", $$"""
            suppressMessages(library(spdep)); sf::sf_use_s2(FALSE); setwd("{{home}}")
            report <- function(file, keys, nb, ids) {
              pairs <- unlist(lapply(seq_along(nb), function(i) if (nb[[i]][1] > 0) {
                j <- setdiff(nb[[i]], i)
                paste(ids[pmin(i, j)], ids[pmax(i, j)])
              }))
              cat(file, keys, paste(ids, collapse = "|"), paste(unique(pairs), collapse = "|"), sep = "\t"); cat("\n")
            }
            for (file in dir("weights", "gal$", full.names = TRUE)) {
              nb <- read.gal(file, override.id = TRUE)
              report(file, "", nb, attr(nb, "region.id"))
            }
            report("weights/baltk4.GWT", "", suppressWarnings(read.gwt2nb("weights/baltk4.GWT", 1:211)), 1:211)
            ids <- c(NY8_utm18 = "AREAKEY", boston_tracts = "poltract", columbus = "POLYID", eire = "names",
                     sids = "FIPSNO", wheat = "SP_ID", world = "name_long")
            for (name in names(ids)) for (rule in c("queen", "rook")) {
              file <- sprintf("shapes/%s.shp", name)
              map <- sf::st_read(file, quiet = TRUE)
              report(file, sprintf("contiguity: %s, graph_id: %s", rule, ids[name]),
                     poly2nb(map, queen = rule == "queen"), map[[ids[name]]])
            }
            """));
        var lines = cases.Split('\n').Select(line => line.Split('\t')).Where(line => line.Length == 4).ToList();
        Assert.Equal(19, lines.Count);
        Assert.Equal(167, ShapeFiles.Read(
            "auckland.shp", default, name => File.ReadAllBytes(Path.Combine(home, "shapes", name)), "Easting").Count);
        foreach (var line in lines)
        {
            Write("data.csv", "id,y\n" + string.Concat(line[2].Split('|').Select(id => $"\"{id}\",1\n")));
            Assert.Equal(
                line[3].Split('|').Order(StringComparer.Ordinal), Edges(Load(Study(Path.Combine(home, line[0]), line[1]))));
        }

        var random = new RandomStream(31);
        Write("data.csv", "id,y\n" + string.Concat(Enumerable.Range(1, 49).Select(id => $"{id},1\n")));
        for (var trial = 0; trial < 100; trial++)
        {
            foreach (var (index, part) in new[] { ".shp", ".dbf" }.Index())
            {
                var bytes = File.ReadAllBytes(Path.Combine(home, "shapes", "columbus" + part));
                bytes[random.Index(700)] ^= (byte)(trial % 2 == index ? 1 << random.Index(8) : 0);
                File.WriteAllBytes(At("g" + part), bytes);
            }

            AssertLoadsOrRefuses(Study("g.shp", "graph_id: POLYID"));
        }
    }

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData("g.gal", Gal)]
    [InlineData("g.gwt", Gwt)]
    [InlineData("g.csv", Matrix)]
    [InlineData("g.csv", "from,to,weight\n01,02,1.5\n02,03,2")]
    [InlineData("g.geojson", Squares)]
    public void A_mangled_graph_is_read_or_refused_but_never_crashes(string name, string text)
    {
        const string noise = " \n,0-9.[]\"e";
        var random = new RandomStream(32);
        for (var trial = 0; trial < 200; trial++)
        {
            var at = random.Index(text.Length);
            Write(name, new StringBuilder(text).Remove(at, random.Index(Math.Min(8, text.Length - at)))
                .Insert(at, noise[random.Index(noise.Length)]).ToString());
            AssertLoadsOrRefuses(Study(name));
        }
    }

    private static string Study(string graph, string keys = "", string region = "id", string response = "y") =>
        $"{{ name: a, data: {{ file: data.csv, region: {region}, response: {response}, graph: {graph}, {keys} }}, methods: {{ "
        + $"p: {{ model: probe }} }} }}";

    private static List<string> Edges(Plan plan)
    {
        var data = plan.Sample(0, 1).Data;
        return [.. data.Graph!.Edges().Select(edge => $"{data.Regions[edge.From]} {data.Regions[edge.To]}")
            .Order(StringComparer.Ordinal)];
    }

    private void AssertLoadsOrRefuses(string study)
    {
        var error = Record.Exception(() => Load(study));
        Assert.True(error is null or InputException, $"{error}");
    }
}
