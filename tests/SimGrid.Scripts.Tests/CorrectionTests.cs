namespace SimGrid.Scripts.Tests;

/// <summary>Edition 1 fits are filed apart from earlier ones exactly where those did not follow from their keys.</summary>
[Trait("Tier", "Slow")]
public class CorrectionTests : OwnCode
{
    [Theory]
    [InlineData("py", true, "r = np.random.default_rng(1) // def fit(data, params): return {'a': r.normal()}")]
    [InlineData("py", true, "import helper // def fit(data, params): return {'a': helper.draw()}")]
    [InlineData("py", true, "def fit(data, params): //   from helper import draw //   return {'a': draw()}")]
    [InlineData("py", true, "def one(k): return np.random.rand() // def fit(data, params): return Pool(2).map(one, [1])")]
    [InlineData("py", false, "r = np.random.default_rng(1) // x = r.normal() // def fit(data, params): return {'a': x}")]
    [InlineData("py", false, "import helper // def fit(data, params): return {'a': helper.plain()}")]
    [InlineData("py", false, "def one(k): return k // def fit(data, params): return Pool(2).map(one, np.random.rand(2))")]
    [InlineData("R", true, "fit <- function(data, params) parallel::mclapply(1:2, function(k) runif(1))")]
    [InlineData("R", true, "fit <- function(data, params) if (data$y[1] > 2) options(contrasts = NULL)")]
    [InlineData("R", false, "fit <- function(data, params) parallel::mclapply(1:2, function(k) k^2)")]
    [InlineData("R", false, "fit <- function(data, params) parallel::mclapply(1:2, function(k) { set.seed(k); runif(1) })")]
    [InlineData("R", false, "fit <- function(data, params) { options(contrasts = NULL); if (TRUE) options(warn = -1) }")]
    public async Task Only_a_script_that_a_correction_touches_is_filed_apart(string language, bool isTouched, string script)
    {
        Write("helper.py", """
            import random
            r = random.Random(1)
            def draw(): return r.random()
            def plain(): return 1
            """);
        var own = (language == "R" ? DrawsInR : DrawsInPython) + Lines(script);
        using var plan = Load(await Own(language, own, 1, edition: 1) + "depends: [helper.py]");
        var method = plan.Layout.Methods.Single();
        Assert.Equal(isTouched, method.StoreKey != method.Key);
    }
}
