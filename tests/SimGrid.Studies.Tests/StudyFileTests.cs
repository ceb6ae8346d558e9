using System.Text.Json;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Numerics.Random;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Tests;

public class StudyFileTests : Workspace
{
    [Theory]
    [InlineData("replications: 20", "replicatons: 20", "study.yaml:2: unknown key 'replicatons'; did you mean 'replications'?")]
    [InlineData("replications: 20", "replications: 2.5", "study.yaml:2: 'replications' must be a whole number, not '2.5'")]
    [InlineData("replications: 20", "replications: 0", "study.yaml:2: 'replications' must be at least 1, not '0'")]
    [InlineData("replications: 20", "name: again", "study.yaml:2: 'name' is given twice")]
    [InlineData(
        "replications: 20", "checkpoint_every: 60", "study.yaml:2: 'checkpoint_every' must be a positive duration with a unit")]
    [InlineData("name: study", "name: ../up", "study.yaml:1: 'name' must be usable as a folder name")]
    [InlineData("name: study", "", "study.yaml:2: the study needs 'name'")]
    [InlineData("linear", "liner", "study.yaml:3: unknown generator 'liner'; did you mean 'linear'?")]
    [InlineData("generator:", "generater:", "study.yaml:3: unknown key 'generater'; did you mean 'generator'?")]
    [InlineData("linear", "linear, sigam: 2", "study.yaml:3: unknown parameter of linear: 'sigam'; did you mean 'sigma'?")]
    [InlineData("linear", "linear, sigma: -1", "study.yaml:3: 'sigma' must be at least 0, not '-1'")]
    [InlineData("linear", "linear, sigma: .nan", "study.yaml:3: 'sigma' must be a number")]
    [InlineData(
        "linear", "linear, sigma: [1, 2]", "study.yaml:3: 'sigma' takes one value; to try several, list them under 'grid'")]
    [InlineData("linear", "linear, error: norml", "study.yaml:3: unknown value of 'error' 'norml'; did you mean 'normal'?")]
    [InlineData("linear", "linear, n: 5", "study.yaml:4: 'n' is a factor here but is also set at study.yaml:3")]
    [InlineData("[10, 20]", "[10, 10.0]", "study.yaml:4: factor 'n' has the level 10 twice")]
    [InlineData("[10, 20]", "[]", "study.yaml:4: factor 'n' has no levels")]
    [InlineData("[10, 20] }", "[10, 20] }\nexclude: [{ n: 30 }]", "study.yaml:5: unknown level of 'n': '30'")]
    [InlineData("[10, 20] }", "[10, 20] }\nexclude: [{ m: 10 }]", "study.yaml:5: unknown factor 'm'; did you mean 'n'?")]
    [InlineData("[10, 20] }", "[10, 20] }\nexclude: [{ n: [10, 20] }]", "study.yaml:5: 'exclude' leaves no scenario")]
    [InlineData("[10, 20] }", "[10, 20 }", "study.yaml:4: this is not valid YAML")]
    [InlineData("model: ols", "model: osl", "study.yaml:6: unknown model 'osl'; did you mean 'ols'?")]
    [InlineData("model: ols", "model: ols, levle: 0.9", "study.yaml:6: unknown parameter of ols: 'levle'; did you mean 'level'?")]
    [InlineData("model: ols", "model: ols, timout: 1s", "did you mean 'timeout'?")]
    [InlineData("model: ols", "model: ols, level: 95", "study.yaml:6: 'level' must be above 0 and below 1, not '95'")]
    [InlineData("{ model: ols }", "ols", "study.yaml:6: method 'ols' must be a model with its settings")]
    [InlineData("ols }", "ols }\nprofiles:\n  quick: { replicates: 2 }", "study.yaml:8: unknown key 'replicates'")]
    [InlineData("ols }", "ols }\n---\nname: other", "study.yaml:7: a second YAML document")]
    public void A_fault_is_named_with_its_line_and_the_nearest_valid_name(string original, string edit, string message) =>
        Assert.Contains(message, Refusal(Ols.Replace(original, edit, StringComparison.Ordinal)), StringComparison.Ordinal);

    [Fact]
    public void All_faults_are_listed_together_in_order_of_line()
    {
        var lines = Refusal("name: a\nsed: 1\ndata: { generator: linear, n: x }\nmethods:\n  a: { model: b }\n  c: { model: d }")
            .Split('\n');
        Assert.Equal(["study.yaml:2", "study.yaml:3", "study.yaml:5", "study.yaml:6"], lines.Select(line => line[..12]));
    }

    [Fact]
    public void Grids_cross_exclude_and_label()
    {
        var layout = Load("""
            name: a
            data: { generator: linear }
            grid: { sigma: [0.50, 2], n: [1e1, 2_000] }
            exclude: [{ sigma: 2.0, n: 10 }]
            methods:
              p: { model: probe, grid: { shift: [0, 1.5], elements: [3] } }
              ols: { model: ols }
            """).Layout;
        Assert.Equal(["n=10,sigma=0.5", "n=2000,sigma=0.5", "n=2000,sigma=2"],
            Enumerable.Range(0, layout.Scenarios.Count).Select(layout.Label));
        Assert.Equal(["p[elements=3,shift=0]", "p[elements=3,shift=1.5]", "ols"], layout.Methods.Select(method => method.Label));
        Assert.Equal([2.0, 2000], layout.Values(2).Select(Convert.ToDouble));
    }

    [Fact]
    public void A_profile_then_sets_then_replications_override_the_file()
    {
        var layout = Load(
            Ols + "  v1.2: { model: probe }\n  gone: { model: probe, shift: 1 }\nexclude: [{ n: 20 }]\n"
                + "profiles:\n  quick: { replications: 2, seed: 5, grid: { n: [30] }, methods: { gone: null } }",
            new StudyOverrides
            {
                Profile = "quick",
                Sets = ["seed=6", "grid.sigma=[1, 2]", "methods.v1.2.shift=3"],
                Replications = "7"
            }).Layout;
        Assert.Equal((7, "6", "n=30,sigma=2"), (layout.Replications, layout.DataSettings["seed"], layout.Label(1)));
        Assert.Equal(["ols", "v1.2"], layout.Methods.Select(method => method.Label));
        Assert.Equal("3", layout.Methods[1].Settings["shift"]);
    }

    [Theory]
    [InlineData("data.sigam=2", "--set data.sigam=2: unknown parameter of linear: 'sigam'")]
    [InlineData("seed", "--set seed: write a path and a value")]
    [InlineData("grid.n=[1,", "--set grid.n=[1,: this is not valid YAML")]
    public void A_fault_in_a_set_names_the_option(string set, string message) =>
        Assert.StartsWith(message, Refusal(Ols, new StudyOverrides { Sets = [set] }), StringComparison.Ordinal);

    [Fact]
    public void A_level_at_the_top_applies_to_methods_that_set_none()
    {
        var methods = Load("level: 0.9\n" + Ols + "  own: { model: ols, level: 0.5 }\n  none: { model: probe }").Layout.Methods;
        Assert.Equal(["0.9", "0.5", null], methods.Select(method => method.Settings.GetValueOrDefault("level")));
    }

    [Fact]
    public void Anchors_and_merges_share_settings()
    {
        var methods =
            Load(Ols + "  a: &common { model: probe, shift: 1, sleep: 2 }\n  b: { <<: *common, shift: 3 }").Layout.Methods;
        Assert.Equal(("3", "2"), (methods[2].Settings["shift"], methods[2].Settings["sleep"]));
    }

    [Fact]
    public void A_study_of_a_hundred_million_fits_plans_and_one_past_the_limit_does_not()
    {
        Assert.Equal(50_000_000, Load(Ols, new StudyOverrides { Replications = "50000000" }).Layout.Replications);
        Assert.Contains(
            "has 1,200,000,000 fits; the limit is 1,000,000,000", Refusal(Ols, new StudyOverrides { Replications = "6e8" }),
            StringComparison.Ordinal);
        var levels = $"[{string.Join(',', Enumerable.Range(1, 3000))}]";
        Assert.Contains(
            "has 81,000,000,000,000 scenarios; the limit is 1,000,000",
            Refusal(
                Ols.Replace(
                    "[10, 20]", $"{levels}, sigma: {levels}, slope: {levels}, intercept: {levels}", StringComparison.Ordinal)),
            StringComparison.Ordinal);
        Assert.Contains("limit of 1,000 methods", Refusal(Ols + $"  p: {{ model: probe, grid: {{ shift: {levels} }} }}"),
            StringComparison.Ordinal);
    }

    [Fact]
    public void Yaml_that_is_too_large_too_deep_or_explodes_through_aliases_is_refused()
    {
        Assert.Contains("limit of 64 MiB", Refusal(Ols + new string('#', InputLimits.StudyBytes)), StringComparison.Ordinal);
        Assert.Contains("limit of 32 levels", Refusal("a: " + new string('[', 200_000)), StringComparison.Ordinal);
        Assert.Contains("limit of 32 levels", Refusal(Chain("[*a{0}]")), StringComparison.Ordinal);
        Assert.Contains("100,000 values by aliases", Refusal(Chain("[*a{0}, *a{0}, *a{0}]")), StringComparison.Ordinal);

        static string Chain(string link) => "a0: &a0 x\n" + string.Concat(
            Enumerable.Range(0, 50)
                .Select(i => $"a{i + 1}: &a{i + 1} {link.Replace("{0}", $"{i}", StringComparison.Ordinal)}\n"));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void A_mangled_study_is_refused_or_planned_and_then_restores_to_the_same_keys()
    {
        const string noise = "{}[]:,-&*!|>'\"#%@ \n\t0.e~?\\é";
        var study = Ols
            + "  p: { model: probe, timeout: 1m, grid: { shift: [1, .5] } }\nexclude: [{ n: 10 }]\nprofiles: { q: { seed: 2 } }";
        var random = new RandomStream(11);
        var planned = 0;
        for (var trial = 0; trial < 3000; trial++)
        {
            var text = study;
            for (var edit = random.Index(3); edit >= 0; edit--)
            {
                var at = random.Index(text.Length);
                text = text.Remove(at, random.Index(2)).Insert(at, noise.Substring(random.Index(noise.Length), random.Index(2)));
            }

            try
            {
                var plan = Load(text);
                var again = StudyFile.Restore(
                    JsonElement.Parse(plan.Resolved.ToJsonString()), new Place("stored"), Catalog,
                    InputSource.Files(name => name), home: null);
                Assert.Equal(plan.Layout.Scenarios, again.Layout.Scenarios);
                Assert.Equal(plan.Layout.Methods.Select(each => (each.Label, each.Key)),
                    again.Layout.Methods.Select(each => (each.Label, each.Key)));
                planned++;
            }
            catch (InputException error)
            {
                Assert.All(error.Problems, problem => Assert.True(problem.Place.Line > 0, problem.ToString()));
            }
        }

        Assert.InRange(planned, 100, 2900);
    }

    [Fact]
    public void Every_experiment_plans_with_each_of_its_profiles()
    {
        // Those with scripts need their languages, and are run with the scripts' tests.
        var files = Directory.GetFiles(Path.Combine(Repository.Root, "experiments"), "*.yaml")
            .Where(file => !File.ReadAllText(file).Contains("script:", StringComparison.Ordinal)).ToList();
        Assert.NotEmpty(files);
        Assert.All(
            files, file => Assert.Equal(Path.GetFileNameWithoutExtension(file), StudyFile.Load(file, Catalog).Layout.Name));
    }
}
