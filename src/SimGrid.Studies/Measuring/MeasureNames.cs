using static SimGrid.Core.MetricNames;

namespace SimGrid.Studies.Measuring;

/// <summary>The measures that a scalar target has across replications, beside its metrics.</summary>
public static class MeasureNames
{
    public const string Mean = "mean", Median = "median", RelativeBias = "relative_bias", EmpiricalSe = "empirical_se";
    public const string ModelSe = "model_se", MeanVariance = "mean_variance", MedianVariance = "median_variance";
    public const string RelativeError = "relative_error", BiasEliminatedCoverage = "bias_eliminated_coverage";
    public const string Power = "power", RelativePrecision = "relative_precision";

    /// <summary>The number of fits that succeeded but gave no estimate of the target.</summary>
    public const string Missing = "missing";

    /// <summary>Stands for all the measures of a category, which are named by <see cref="ShareOf"/>.</summary>
    public const string Share = "share";

    /// <summary>The metrics and measures whose Monte Carlo SE can stop a scenario.</summary>
    internal static readonly string[] WithError =
    [
        Mse, Rmse, Mad, MedianAd, Bias, ErrorSd, Coverage, Width, Rand, AdjustedRand, Clusters, Precision, Recall, F1, Mean,
        RelativeBias, EmpiricalSe, ModelSe, MeanVariance, RelativeError, BiasEliminatedCoverage, Power, Rejection, Share,
        Missing, Auc, LogLoss, Brier, Error, CalibrationSlope,
    ];

    public static string ShareOf(string value) => $"{Share}={value}";
}
