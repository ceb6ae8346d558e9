using System.Text.Json.Nodes;

namespace SimGrid.Inputs.Tests;

public class MontrealTests : Workspace
{
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Fits_at_fixed_ranks_equal_those_of_SciPy()
    {
        var expected =
            JsonNode.Parse(File.ReadAllText(ReferenceData.Require("reference/expected/network.json")))!["fits"]!.AsArray();
        string[] choice = ["--only", "method=fixed-ranks", "--set", "methods.fixed-ranks.priors=paper"];
        (await SimGrid(["run", ReferenceData.Require("studies/montreal.yaml"), "--out", Out, .. choice])).Expect(0);
        var metrics = (await Export("metrics")).Rows();
        var estimates = (await Export("estimates")).Rows();
        foreach (var (lambda, fit) in new[] { "0.01", "0.1", "1" }.Zip(expected))
        {
            var method = $"fixed-ranks[lambda={lambda}]";
            foreach (var name in new[] { "deviance", "loop", "effective_df" })
            {
                var found = metrics.Single(row => row["method"] == method && row["metric"] == name).Number("value");
                Assert.Equal(1, found / (double)fit![name]!, 1e-6);
            }

            var means = estimates.Where(row => row["method"] == method && row["target"] == "mean");
            Near.Equal(
                [1, 1, 1], means.Zip(fit!["fitted_first_three"]!.AsArray(), (row, mean) =>
                    row.Number("estimate") / (double)mean!), 1e-6);
        }
    }
}
