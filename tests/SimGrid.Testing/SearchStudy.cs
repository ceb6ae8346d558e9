namespace SimGrid.Testing;

/// <summary>A study with each kind of search, whose script writes a line to a log for each fold that it finishes.</summary>
public static class SearchStudy
{
    public const string Yaml = """
        name: searches
        replications: 2
        data: { script: m.R }
        methods:
          grid: { script: m.R, a: { tune: grid, values: [0, 1, 2], folds: 3, group: id }, b: { tune: grid, values: [x, z] } }
          path: { script: m.R, a: { tune: grid, values: [3, 2, 1], path: true, folds: { function: halves }, repeats: 9 }, b: w }
          random: { script: m.R, a: { tune: random, lower: 0, upper: 3, max_evaluations: 6, folds: 3, score: mae }, b: u }
          ego:
            script: m.R
            a: { tune: ego, lower: 0, upper: 3, max_evaluations: 9, batch: 2, folds: 2, repeats: 1 }
            b: { tune: ego, values: [p, q] }
        """;

    public static string Script(string log) => $$"""
        generate <- function() list(x = 1:12, y = 1:12 + rnorm(12), id = rep(1:6, 2))
        halves <- function(data) sample(rep(1:2, 6))
        fit <- function(data, holdout, a, b) {
          if (is.null(holdout)) return(list(slope = a + rnorm(1)))
          Sys.sleep(0.02)
          draw <- runif(1)
          system(sprintf("echo %.17g >> '{{log}}'", draw))
          list(prediction = outer(holdout$x, a) + draw * (b %in% c("x", "p")))
        }
        """;
}
