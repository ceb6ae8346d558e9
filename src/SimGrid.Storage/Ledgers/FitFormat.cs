using static SimGrid.Core.MetricNames;

namespace SimGrid.Storage.Ledgers;

/// <summary>What a stored target has beside its metrics.</summary>
[Flags]
internal enum TargetParts : ushort
{
    Scalar = 1,
    Estimates = 2,
    Numbered = 4,
    Truth = 8,
    Se = 16,
    Interval = 32,
    Partition = 64,
    Selection = 128,
    PValue = 256,
    Category = 512,
    Method = 1024,
}

/// <summary>
/// The bytes of one fit in the ledger: little-endian doubles, counts in 7-bit groups, and UTF-8 text after its length. NaN
/// stands for a missing number, and 0 for a missing ordinal. They are part of the format of folders and of clusters.
/// </summary>
internal static class FitFormat
{
    /// <summary>The code of a metric that is not known, and so is followed by its name.</summary>
    public const byte NamedMetric = 0;

    /// <summary>
    /// No target is both of these. Together in the byte of its parts, they say that a second byte follows, with the parts from
    /// <see cref="TargetParts.Partition"/> on. So a fit of format 1 is one of format 2 as it stands.
    /// </summary>
    public const TargetParts MoreParts = TargetParts.Partition | TargetParts.Selection;

    /// <summary>The bit of the parts at which the second byte starts.</summary>
    public const int MorePartsShift = 6;

    /// <summary>A metric's code is its place in this list, from 1. Append only.</summary>
    public static readonly string[] KnownMetrics =
    [
        Mse, Rmse, Mad, MedianAd, Bias, ErrorSd, Coverage, Width, Rand, AdjustedRand, Clusters, Precision, Recall, F1,
        Rejection,
    ];
}
