using System.Text;
using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;
using SimGrid.Studies.Planning;

namespace SimGrid.Inputs.Tests;

public class DataFileTests : Workspace
{
    private const string Table =
        "id,year,y,x,note\n01,2000,1,4,a\n1,2000,2,9,b\n01,2001,4,16,c\nb,2001.0,8,25,d\n1,2002,16,100,e\n";
    private const string Edges = "from,to\n01,1\n1,01\nb,1\n";

    private const string Study = """
        name: a
        data:
          file: data.csv
          graph: edges.csv
          region: id
          time: year
          response: log(y)
          covariates: [scale(neg(sqrt(x))), asinh(x)]
          holdout: { year: [2002] }
        methods: { p: { model: probe } }
        """;

    public DataFileTests()
    {
        Write("data.csv", Table);
        Write("edges.csv", Edges);
    }

    [Fact]
    public void Roles_transforms_and_the_holdout_are_applied()
    {
        var (data, truth) = Sample(Study);
        var sd = Math.Sqrt(5.0 / 3); // of -2, -3, -4 and -5, whose mean is -3.5: the held-out -10 plays no part
        Assert.Equal(["01", "1", "b"], data.Regions);
        Assert.Equal<int>([0, 1, 0, 2], data.Rows.Region);
        Assert.Equal<double>([2000, 2000, 2001, 2001], data.Rows.Time);
        Assert.Equal<double>([0, Math.Log(2), Math.Log(4), Math.Log(8)], data.Rows.Response);
        Assert.Equal<double>([1.5 / sd, 0.5 / sd, -0.5 / sd, -1.5 / sd], data.Rows.Covariates[0].Values);
        Assert.Equal<double>([-6.5 / sd], data.Holdout!.Covariates[0].Values);
        Assert.Equal<double>([Math.Asinh(100)], data.Holdout.Covariates[1].Values);
        Assert.Empty(data.Holdout.Response);
        Assert.Equal((Target.Prediction, "5", Math.Log(16)), (truth[0].Name, truth[0].Elements![0], truth[0].Values[0]));
        Assert.Equal([new Edge(0, 1), new Edge(1, 2)], data.Graph!.Edges());
    }

    [Theory]
    [InlineData("{ year: [2001] }", "3 4")]
    [InlineData("{ id: 1 }", "2 5")]
    [InlineData("{ id: [01, b], year: 2001 }", "3 4")]
    public void A_holdout_matches_numbers_by_value_and_ids_as_text(string holdout, string rows) =>
        Assert.Equal(
            rows.Split(' '), Sample(Study.Replace("{ year: [2002] }", holdout, StringComparison.Ordinal)).Data.Holdout!.Labels);

    [Theory]
    [InlineData("study.yaml", "data.csv", "dta.csv", "study.yaml:3: there is no file dta.csv; did you mean 'data.csv'?")]
    [InlineData("study.yaml", "time: year", "time: yaer", "study.yaml:6: data.csv: unknown column 'yaer'; did you mean 'year'?")]
    [InlineData("study.yaml", "log(y)", "lg(y)", "study.yaml:7: unknown transform 'lg'; did you mean 'log'?")]
    [InlineData("study.yaml", "log(y)", "log(log(y))", "data.csv:2: 'log(log(y))' is undefined in this row: it takes log of 0")]
    [InlineData("study.yaml", "[2002]", "[2020]", "study.yaml:9: unknown value of column 'year': '2020'")]
    [InlineData("study.yaml", "[2002]", "[2000, 2001, 2002]", "study.yaml:9: 'holdout' takes every row")]
    [InlineData("study.yaml", "  region: id\n", "", "study.yaml:4: 'graph' needs 'region'")]
    [InlineData("study.yaml", "time: year", "exposure: note", "data.csv:2: column 'note' must hold numbers, not 'a'")]
    [InlineData("data.csv", "b,2001.0,8", "\n\nb,2001.0,NA", "data.csv:7: column 'y' has no value in 1 row")]
    [InlineData("data.csv", "a\n1,2000,2", "\"a\nb\"\n1,2000,two", "data.csv:4: column 'y' must hold numbers, not 'two'")]
    [InlineData("data.csv", ",16,c", ",1,6,c", "data.csv:4: this row has 6 cells but the header at line 1 has 5")]
    [InlineData("data.csv", ",16,c", ",16,\"c", "data.csv:4: this is not valid CSV")]
    [InlineData("data.csv", ",16,c", ",Infinity,c", "data.csv:4: column 'x' must hold numbers")]
    [InlineData("data.csv", "note", "y", "data.csv:1: more than one column is named 'y'")]
    [InlineData("data.csv", "100,e\n", "100,e\nTotal,1,31,154,\n", "data.csv:7: the last row, 'Total', is no observation")]
    [InlineData("edges.csv", "b,1", "c,1", "edges.csv:4: the data have no rows for 1 region of the graph: c")]
    [InlineData("edges.csv", "b,1", "b,b", "edges.csv:4: region 'b' is joined to itself")]
    [InlineData(
        "edges.csv", Edges, "from,to,weight\n01,1,2\n1,01,3", "edges.csv:3: '1' and '01' were joined before with another weight")]
    [InlineData("edges.csv", Edges, "from,to,wieght\n01,1,2", "did you mean 'weight'?")]
    public void A_fault_in_the_data_is_named_with_its_line(string file, string original, string edit, string message)
    {
        Write("study.yaml", Study);
        Write(file, File.ReadAllText(At(file)).Replace(original, edit, StringComparison.Ordinal));
        Assert.Contains(message, Refusal(File.ReadAllText(At("study.yaml"))), StringComparison.Ordinal);
    }

    [Fact]
    public void A_model_is_checked_against_the_data_before_anything_runs()
    {
        const string study = "name: a\ndata: { file: data.csv, response: y, covariates: [] }\nmethods:\n  m: { model: ols }";
        Assert.Equal(
            "study.yaml:4: model ols cannot fit these data: it needs covariates, which 'data' does not name", Refusal(study));
        Assert.Contains(
            "needs at least 6 rows", Refusal(study.Replace("[]", "[x, log(x), sqrt(x), year]", StringComparison.Ordinal)),
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_text_covariate_becomes_indicators_but_a_column_of_bad_numbers_does_not()
    {
        const string study = "name: a\ndata: { file: data.csv, response: y, covariates: k }\nmethods: { p: { model: probe } }";
        Write("data.csv", "y,k\n1,two\n2,one\n3,three\n4,two\n");
        var covariates = Sample(study).Data.Rows.Covariates;
        Assert.Equal(["k=three", "k=two"], covariates.Select(covariate => covariate.Name));
        Assert.Equal<double>([1, 0, 0, 1], covariates[1].Values);
        foreach (var cells in new[] { "1\n2,one", "1 %\n2,2 %", "$10\n2,$20" })
        {
            Write("data.csv", $"y,k\n1,{cells}\n");
            Assert.Contains("must hold numbers", Refusal(study), StringComparison.Ordinal);
        }
    }

    [Fact]
    public void An_island_is_warned_of()
    {
        Write("edges.csv", "from,to\n01,1\n");
        Assert.EndsWith("gives 1 region no neighbour: b", Assert.Single(Load(Study).Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_key_follows_what_models_see_and_nothing_else()
    {
        var original = Key();
        File.WriteAllText(At("data.csv"), Table.Replace(",e", ", edited", StringComparison.Ordinal).ReplaceLineEndings("\r\n"),
            Encoding.Unicode);
        Write("edges.csv", "to,from\nb,1\n01,1\n");
        Assert.Equal(original, Key());

        foreach (var (file, text) in new[]
        {
            ("data.csv", Table.Replace(",16,100", ",17,100", StringComparison.Ordinal)),
            ("data.csv", Table.Replace(",16,100", ",16,101", StringComparison.Ordinal)),
            ("data.csv", Table.Replace("01,2000", "01,1999", StringComparison.Ordinal)),
            ("edges.csv", Edges + "b,01\n"),
        })
        {
            Write("data.csv", Table);
            Write(file, text);
            Assert.NotEqual(original, Key());
        }

        Key Key() => Load(Study).Layout.Scenarios[0].Key;
    }

    [Fact]
    public void Rows_with_missing_values_are_dropped_on_request_and_the_rest_keep_their_numbers()
    {
        Write("data.csv", Table.Replace("1,2000,2", "1,2000,#N/A", StringComparison.Ordinal) + ",2002,1,1,f\nb,2002,3,3,\n");
        Assert.Contains("add 'missing: drop'", Refusal(Study), StringComparison.Ordinal);
        var plan = Load(Study.Replace("  time:", "  missing: drop\n  time:", StringComparison.Ordinal));
        var data = plan.Sample(0, 1).Data;
        Assert.Equal(["1", "3", "4", "5", "7"], [.. data.Rows.Labels, .. data.Holdout!.Labels]);
        Assert.Equal(
            [7, 3], plan.Warnings.Where(each => each.Place.Source == At("data.csv")).Select(warning => warning.Place.Line));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void A_mangled_table_is_refused_or_keeps_all_its_rows()
    {
        const string noise = "\",;\r\n\t .-e0";
        var random = new RandomStream(13);
        for (var trial = 0; trial < 1500; trial++)
        {
            var at = random.Index(Table.Length);
            Write("data.csv",
                Table.Remove(at, random.Index(2)).Insert(at, noise.Substring(random.Index(noise.Length), random.Index(2))));
            try
            {
                var data = Sample(Study).Data;
                Assert.Equal(5, data.Rows.Count + data.Holdout!.Count);
            }
            catch (InputException error)
            {
                Assert.True(error.Problems[0].Place.Line > 0, error.Message);
            }
        }
    }

    private Sample Sample(string study) => Load(study).Sample(0, 1);
}
