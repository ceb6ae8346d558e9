using System.Text.Json;
using Json.Schema;
using SimGrid.Inputs.Documents;
using SimGrid.Models;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Tests;

public class StudySchemaTests
{
    private static readonly string Published = File.ReadAllText(Path.Combine(Repository.Root, "docs/study.schema.json"));
    private static readonly JsonSchema Schema = JsonSchema.FromText(Published);

    [Fact]
    public void The_published_schema_is_what_the_schema_command_prints() => Assert.True(
        JsonElement.DeepEquals(
            JsonElement.Parse(Published), JsonElement.Parse(StudySchema.Of(new Catalog(BuiltIn.Components)).ToJsonString())),
        "Run: simgrid schema > docs/study.schema.json");

    [Fact]
    public void Every_experiment_and_starter_is_valid() => Assert.All(
        new[] { "experiments", "src/SimGrid.Cli/Starters" }
            .SelectMany(
                folder => Directory.GetFiles(Path.Combine(Repository.Root, folder), "*.yaml", SearchOption.AllDirectories)),
        file => Assert.True(IsValid(File.ReadAllText(file)), file));

    [Theory]
    [InlineData("generator: linear", "model: ols, level: { tune: grid, values: [0.9] }", true)]
    [InlineData("script: g.R, anything: [1]", "script: m.py, timeout: 1s, other: x", true)]
    [InlineData("generator: linear, sigm: 1", "model: ols", false)]
    [InlineData("generator: linear, n: 0", "model: ols", false)]
    [InlineData("file: a.csv, missing: skip", "model: ols", false)]
    [InlineData("generator: linear", "level: 0.9", false)]
    public void It_knows_the_keys_of_each_source_and_model(string data, string method, bool valid) =>
        Assert.Equal(valid, IsValid($"{{ name: a, data: {{ {data} }}, methods: {{ m: {{ {method} }} }} }}"));

    [Theory]
    [InlineData("edition: 2, grid: [{ n: 5 }], common: [n], depends: R", true)]
    [InlineData("design: a.csv, grid: { n: { small: 5 } }", true)]
    [InlineData("design: { file: a.xlsx, sheet: b }", true)]
    [InlineData("design: { sheet: b }", false)]
    [InlineData("edition: 3", false)]
    [InlineData("grid: [5]", false)]
    public void It_knows_the_keys_of_a_design(string keys, bool valid) => Assert.Equal(
        valid, IsValid($"{{ name: a, data: {{ generator: linear }}, methods: {{ m: {{ model: ols }} }}, {keys} }}"));

    private static bool IsValid(string yaml) =>
        Schema.Evaluate(JsonElement.Parse(NodeJson.Write(YamlReader.ReadFile(yaml, "study"))!.ToJsonString())).IsValid;
}
