namespace SimGrid.Testing;

public abstract class ScriptWorkspace : ProcessWorkspace
{
    protected const string LmInR = """
        fit <- function(data, params) {
          line <- summary(lm(y ~ x, data))$coefficients
          list(slope = list(estimate = line["x", 1], se = line["x", 2]), draw = runif(1))
        }
        """;

    protected const string LmInPython = """
        import math, random, statistics
        def fit(data, params):
            x, y = list(data["x"]), list(data["y"])
            slope, intercept = statistics.linear_regression(x, y)
            variance = sum((b - intercept - slope * a) ** 2 for a, b in zip(x, y)) / (len(x) - 2)
            se = math.sqrt(variance / statistics.pvariance(x) / len(x))
            return {"slope": {"estimate": slope, "se": se}, "draw": random.random()}
        """;

    /// <summary>Writes m.R or m.py, and skips the test if its interpreter is absent.</summary>
    protected string Script(string language, string text, string name = "m")
    {
        Tools.Require(language == "R" ? "Rscript" : "python3");
        Write($"{name}.{language}", text);
        return $"{name}.{language}";
    }

    protected string Study(string language, string text, string keys = "", int replications = 1) => $$"""
        name: study
        replications: {{replications}}
        data: { generator: linear }
        methods:
          m: { script: {{Script(language, text)}}, {{keys}} }

        """;

    protected async Task<Dictionary<string, string>> Estimates() =>
        (await Export("estimates")).Rows()
            .ToDictionary(row => $"{row["target"]} {row["element"]}".Trim(), row => row["estimate"]);
}
