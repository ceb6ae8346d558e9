namespace SimGrid.Studies.Scores;

/// <summary>The names of figures and functions that leave no doubt which way is better.</summary>
internal static class KnownDirections
{
    private static readonly string[] Low =
    [
        "aic", "aicc", "caic", "qaic", "bic", "ebic", "hqic", "dic", "waic", "looic", "gcv", "ubre", "cp", "loss", "error", "mse",
        "rmse", "mae", "mape", "rss", "sse", "press", "deviance", "brier", "logloss", "pinball", "nll", "meansquarederror",
        "rootmeansquarederror", "meanabsoluteerror", "medianabsoluteerror", "meanpoissondeviance", "brierscoreloss",
        "zerooneloss",
    ];

    private static readonly string[] High =
    [
        "auc", "rocauc", "accuracy", "balancedaccuracy", "f1", "r2", "rsquared", "adjrsquared", "loglik", "loglikelihood", "elpd",
        "cindex", "concordance", "silhouette", "rocaucscore", "accuracyscore", "balancedaccuracyscore", "f1score", "r2score",
        "averageprecisionscore", "matthewscorrcoef",
    ];

    /// <summary>Null if the name does not say. Case, dots and underscores make no difference.</summary>
    public static bool? HigherIsBetter(string name)
    {
        var plain = string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        return High.Contains(plain) || Low.Contains(plain) ? High.Contains(plain) : null;
    }
}
