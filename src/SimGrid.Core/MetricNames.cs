namespace SimGrid.Core;

/// <summary>The names of the metrics that <see cref="Scoring"/> computes.</summary>
public static class MetricNames
{
    /// <summary>Mean squared error.</summary>
    public const string Mse = "mse";

    /// <summary>Root mean squared error.</summary>
    public const string Rmse = "rmse";

    /// <summary>Mean absolute error.</summary>
    public const string Mad = "mad";

    /// <summary>Median absolute error.</summary>
    public const string MedianAd = "median_ad";

    /// <summary>Mean error.</summary>
    public const string Bias = "bias";

    /// <summary>Sample standard deviation of the errors.</summary>
    public const string ErrorSd = "error_sd";

    /// <summary>Share of intervals that contain the truth, ends included.</summary>
    public const string Coverage = "coverage";

    /// <summary>Mean length of the intervals.</summary>
    public const string Width = "width";

    /// <summary>Share of pairs that are together in both partitions or apart in both.</summary>
    public const string Rand = "rand";

    /// <summary>The Rand index corrected for chance.</summary>
    public const string AdjustedRand = "adjusted_rand";

    /// <summary>Number of clusters in the estimate.</summary>
    public const string Clusters = "clusters";

    /// <summary>Share of the selected elements that are true.</summary>
    public const string Precision = "precision";

    /// <summary>Share of the true elements that are selected.</summary>
    public const string Recall = "recall";

    /// <summary>Harmonic mean of precision and recall.</summary>
    public const string F1 = "f1";

    /// <summary>Share of the p-values that are below <see cref="Scoring.Alpha"/>.</summary>
    public const string Rejection = "rejection";

    /// <summary>The area under the ROC curve of predicted classes.</summary>
    public const string Auc = "auc";

    /// <summary>Mean negative log of the probability that was predicted for the true class.</summary>
    public const string LogLoss = "log_loss";

    /// <summary>Mean squared error of predicted probabilities.</summary>
    public const string Brier = "brier";

    /// <summary>Share of the rows whose most likely class is not the true one.</summary>
    public const string Error = "error";

    /// <summary>The slope in a logistic regression of the outcomes on the predicted log odds.</summary>
    public const string CalibrationSlope = "calibration_slope";
}
