using System.Text.Json.Nodes;
using SimGrid.Numerics.Graphs;
using SimGrid.Studies.Planning;

namespace SimGrid.Inputs.Tests;

public class StreetTableTests : Workspace
{
    // A path a - park - b - c, and a far street whose cells are unusable.
    private const string Table =
        "id,p,q,m,kind,y,x\nfar,8,9,900,home,NA,0\na,1,2,10,home,1,1\npark,2,3,10,park,,\nb,3,4,10,home,0,2\nc,4,5,10,home,2,3\n";

    private const string Study = """
        name: a
        data:
          file: d.csv
          region: id
          segments: { start: p, end: q, length: m }
          component: largest
          marginalize: { kind: park }
          response: y
          covariates: scale(x)
        methods: { p: { model: probe } }
        """;

    public StreetTableTests() => Write("d.csv", Table);

    [Fact]
    public void Other_components_and_marginalised_rows_leave_the_data_before_it_is_read()
    {
        var data = Load(Study).Sample(0, 1).Data;
        Assert.Equal(["a", "b", "c"], data.Regions);
        Assert.Equal(["2", "4", "5"], data.Rows.Labels);
        Assert.Equal<double>([-1, 0, 1], data.Rows.Covariates[0].Values);

        // Two unit conductances in series make a half.
        Assert.Equal([new Edge(0, 1, 0.5), new Edge(1, 2)], data.Graph!.Edges());
    }

    [Fact]
    public void An_edge_list_can_be_cut_down_in_the_same_way()
    {
        Write("e.csv", "from,to\na,park\npark,b\nb,c\n");
        var study = Study.Replace("segments: { start: p, end: q, length: m }", "graph: e.csv", StringComparison.Ordinal);
        Assert.Equal(Load(Study).Layout.Scenarios, Load(study).Layout.Scenarios);
    }

    [Fact]
    public void A_range_sets_how_fast_the_weights_of_streets_fall_and_is_refused_without_streets()
    {
        Write("d.csv", "id,p,q,m,kind,y,x\na,1,2,10,home,1,1\nb,2,3,10,home,2,3\nc,3,4,50,home,0,2\n");
        var study = Study.Replace("marginalize: { kind: park }", "weight_range: 40", StringComparison.Ordinal);
        Near.Equal([1, Math.Exp(-0.5)], Load(study).Sample(0, 1).Data.Graph!.Edges().Select(edge => edge.Weight), 1e-12);

        Write("e.csv", "from,to\na,b\nb,c\n");
        var ofGraph = study.Replace("segments: { start: p, end: q, length: m }", "graph: e.csv", StringComparison.Ordinal);
        Assert.Contains("study.yaml:7: 'weight_range' needs streets", Refusal(ofGraph), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        "study.yaml", "length: m", "lenght: m", "study.yaml:5: unknown key of 'segments': 'lenght'; did you mean 'length'?")]
    [InlineData("study.yaml", ", length: m", "", "study.yaml:5: 'segments' needs 'length'")]
    [InlineData(
        "study.yaml", "segments: { start: p, end: q, length: m }", "time: m", "'marginalize' needs 'graph' or 'segments'")]
    [InlineData("study.yaml", "kind: park", "kind: [park, home]", "study.yaml:7: 'marginalize' takes every region")]
    [InlineData("study.yaml", "largest", "all", "d.csv:2: column 'y' has no value")]
    [InlineData("d.csv", "c,4,5", "a,4,5", "d.csv:6: segment 'a' has a second row")]
    [InlineData("d.csv", "3,4,10", "3,4,-10", "d.csv:5: a segment's length cannot be negative")]
    public void A_fault_is_named(string file, string original, string edit, string message)
    {
        Write("study.yaml", Study);
        Write(file, File.ReadAllText(At(file)).Replace(original, edit, StringComparison.Ordinal));
        Assert.Contains(message, Refusal(File.ReadAllText(At("study.yaml"))), StringComparison.Ordinal);
    }

    [Fact]
    public void Montreals_reduced_network_has_the_eigenvalues_of_the_reference()
    {
        var expected = JsonNode.Parse(File.ReadAllText(ReferenceData.Require("reference/expected/network.json")))!;
        var network = StudyFile.Load(ReferenceData.Require("studies/montreal.yaml"), Catalog).Sample(0, 1).Data.Network!;
        Assert.Equal((int)expected["segments"]!, network.NodeCount);
        Near.Equal(
            Enumerable.Repeat(1.0, 19), Eigenbasis.Smallest(network, 20).Values.Skip(1)
                .Select((value, k) => value / (double)expected["eigenvalues"]![k + 1]!), 1e-6);
    }
}
