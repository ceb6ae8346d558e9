using SimGrid.Scripts.Data;
using SimGrid.Scripts.Results;

namespace SimGrid.Studies.Fitting;

/// <summary>
/// glmnet and scikit-learn sort a path downwards, and answer in that order. Their columns would then be taken for those of other
/// values. So one fold is also fitted at the first value alone, which must be like the path's first column.
/// </summary>
internal static class PathOrder
{
    // Another column must be this much nearer by squared distance, over so many rows, or noise might be taken for a fault.
    private const double FarNearer = 0.01;
    private const int LeastRows = 10;

    public static bool MayBeChanged(double[] values) => !values.SequenceEqual(values.OrderDescending());

    public static Split ToTry(Split fold) => fold.Held.Length < LeastRows ? fold with { Held = fold.Training } : fold;

    /// <summary>Whether the first value's own fit is like another column. False if either fit has no predictions.</summary>
    public static bool IsChanged(IReadOnlyList<Prediction> first, IReadOnlyList<Prediction> path)
    {
        if (first is not [var alone] || path.Count == 0)
        {
            return false;
        }

        double[] distances = [.. path.Select(column => Distance(column, alone))];
        var isFarOff = distances[0] > FarNearer * alone.Numbers.Sum(value => value * value);
        return (isFarOff ? distances.Min() : distances[^1]) < FarNearer * distances[0];
    }

    public static FitRecord Failure(double seconds) => new(FitStatus.Failed, seconds)
    {
        Message = "the columns of 'prediction' are not in the order of 'values', as when glmnet sorts them. List the values from "
            + "the largest to the smallest",
    };

    private static double Distance(Prediction one, Prediction other) => one.Levels is null || other.Levels is null
        ? one.Numbers.Zip(other.Numbers, (a, b) => (a - b) * (a - b)).Sum()
        : one.Numbers.Zip(other.Numbers).Count(codes => one.ClassAt(codes.First) != other.ClassAt(codes.Second));
}
