namespace SimGrid.Studies.Scores;

/// <summary>Scores of predicted classes. Each is null where it is not defined.</summary>
internal static class ClassScores
{
    // The spacing of doubles at 1, which is where scikit-learn cuts probabilities off too.
    private const double LeastProbability = 2.220446049250313e-16;
    private const int MostNewtonSteps = 50;

    /// <summary>With more than two classes, the mean over each class against the rest.</summary>
    public static double? Auc(ClassPrediction predicted)
    {
        var classes = predicted.IsBinary ? [1] : predicted.Truth.Distinct().Order().ToArray();
        return predicted.AreLabels || predicted.Truth.Distinct().Count() < 2
            ? null
            : classes.Average(each => Auc(predicted.Columns[each], Array.ConvertAll(predicted.Truth, truth => truth == each)));
    }

    public static double? LogLoss(ClassPrediction predicted, double least = LeastProbability) =>
        predicted is { AreLabels: false, AreProbabilities: true }
            ? Rows(predicted)
                .Average(row => -Math.Log(Math.Clamp(predicted.Columns[predicted.Truth[row]][row], least, 1 - least)))
            : null;

    /// <summary>For two classes that of the second alone, and for more the sum over all (Brier 1950).</summary>
    public static double? Brier(ClassPrediction predicted)
    {
        var classes = predicted.IsBinary ? [1] : Enumerable.Range(0, predicted.Columns.Length);
        return predicted.AreProbabilities ? Rows(predicted).Average(row => classes.Sum(each => Squared(row, each))) : null;

        double Squared(int row, int each) => Math.Pow(predicted.Columns[each][row] - (predicted.Truth[row] == each ? 1 : 0), 2);
    }

    /// <summary>A lone number outside 0 to 1 has no threshold that could be known.</summary>
    public static double? Error(ClassPrediction predicted) => predicted.AreProbabilities || !predicted.IsBinary
        ? Rows(predicted).Average(row => predicted.MostLikely(row) == predicted.Truth[row] ? 0 : 1)
        : null;

    /// <summary>Of Cox (1958), by Newton's method. It has no value where the predictions separate the classes.</summary>
    public static double? CalibrationSlope(ClassPrediction predicted)
    {
        if (!predicted.IsBinary || predicted.AreLabels || !predicted.Columns[1].All(p => p is > 0 and < 1))
        {
            return null;
        }

        var logOdds = Array.ConvertAll(predicted.Columns[1], p => Math.Log(p / (1 - p)));
        var (intercept, slope) = (0.0, 0.0);
        for (var step = 0; step < MostNewtonSteps; step++)
        {
            double byIntercept = 0, bySlope = 0, weights = 0, moment = 0, squares = 0;
            foreach (var (row, x) in logOdds.Index())
            {
                var p = 1 / (1 + Math.Exp(-intercept - (slope * x)));
                byIntercept += predicted.Truth[row] - p;
                bySlope += (predicted.Truth[row] - p) * x;
                weights += p * (1 - p);
                moment += p * (1 - p) * x;
                squares += p * (1 - p) * x * x;
            }

            var determinant = (weights * squares) - (moment * moment);
            if (!(determinant > 1e-12 * weights * squares) || weights < 1e-6)
            {
                return null;
            }

            var change = ((weights * bySlope) - (moment * byIntercept)) / determinant;
            intercept += ((squares * byIntercept) - (moment * bySlope)) / determinant;
            slope += change;
            if (step > 0 && Math.Abs(change) < 1e-10 * (1 + Math.Abs(slope)))
            {
                return slope;
            }
        }

        return null;
    }

    private static IEnumerable<int> Rows(ClassPrediction predicted) => Enumerable.Range(0, predicted.Truth.Length);

    // The share of pairs of a case and a control that are in the right order. A tie counts half.
    private static double Auc(double[] scores, bool[] areCases)
    {
        double controlsBelow = 0, pairs = 0, cases = 0;
        foreach (var tied in scores.Zip(areCases).GroupBy(row => row.First, row => row.Second).OrderBy(tied => tied.Key))
        {
            var tiedCases = tied.Count(isCase => isCase);
            var tiedControls = tied.Count() - tiedCases;
            pairs += tiedCases * (controlsBelow + (tiedControls / 2.0));
            controlsBelow += tiedControls;
            cases += tiedCases;
        }

        return pairs / (cases * controlsBelow);
    }
}
