using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Results;

namespace SimGrid.Studies.Scores;

/// <summary>
/// For each row with a known class, a number for every class: its probability, or 1 for the one that was named.
/// </summary>
/// <param name="Truth">The true class of each row.</param>
/// <param name="Columns">By class, and then by row.</param>
internal sealed record ClassPrediction(int[] Truth, double[][] Columns)
{
    private const int MostClasses = 100;

    /// <summary>Classes were predicted, and not their probabilities.</summary>
    public bool AreLabels { get; private init; }

    public bool IsBinary => Columns.Length == 2;

    public bool AreProbabilities => Columns.All(column => column.All(p => p is >= -1e-9 and <= 1 + 1e-9));

    /// <summary>One number for each row is a class if all are; otherwise it is the probability of the second of two.</summary>
    /// <exception cref="FitException">The prediction cannot be matched with the classes.</exception>
    public static ClassPrediction Of(HeldResponses responses, Prediction prediction)
    {
        RequireClasses(responses);
        var classes = responses.Classes.Length;
        var rows = responses.KnownRows(prediction);
        var truth = Array.ConvertAll(rows, row => responses.ClassOf(responses.Values[row]));
        if (prediction.Width > 1)
        {
            return new ClassPrediction(truth, Matrix(responses, prediction, rows));
        }

        var numbers = Array.ConvertAll(rows, row => prediction.Numbers[row]);
        if (Labels(responses, prediction, numbers) is { } labels)
        {
            var columns = Enumerable.Range(0, classes).Select(each => Array.ConvertAll(labels, label => label == each ? 1.0 : 0));

            // Zeros and ones may as well be the probabilities that a tree gives.
            var areLabels = prediction.Levels is not null || responses.Classes is not [0, 1];
            return new ClassPrediction(truth, [.. columns]) { AreLabels = areLabels };
        }

        return classes == 2
            ? new ClassPrediction(truth, [Array.ConvertAll(numbers, p => 1 - p), numbers])
            : throw new FitException($"with {classes} classes, 'prediction' must be classes or a matrix of their probabilities");
    }

    public static bool MayBeOf(HeldResponses responses) =>
        responses.Classes.Length is >= 2 and <= MostClasses && responses.Classes.All(double.IsInteger);

    public static void RequireClasses(HeldResponses responses)
    {
        if (!MayBeOf(responses))
        {
            var values = Wording.Count(responses.Classes.Length, "value");
            throw new FitException(
                $"a score of classes needs 2 to {MostClasses} texts or whole numbers, and the response has {values}");
        }
    }

    /// <summary>Among equals the first.</summary>
    public int MostLikely(int row) => Enumerable.Range(0, Columns.Length).MaxBy(each => Columns[each][row]);

    // Null if the numbers are no classes.
    private static int[]? Labels(HeldResponses responses, Prediction prediction, double[] numbers)
    {
        if (prediction.Levels is not { } levels)
        {
            var classes = responses.IsText ? null : Array.ConvertAll(numbers, responses.ClassOf);
            return classes is null || classes.Contains(-1) ? null : classes;
        }

        return Array.ConvertAll(numbers, code => responses.ClassOf(levels[(int)code]) is var found and >= 0
            ? found
            : throw new FitException($"'prediction' has the class {Wording.Quote(levels[(int)code])}, which the response lacks"));
    }

    // Columns go by their names, or else in the order of the classes. A class that has none gets no probability.
    private static double[][] Matrix(HeldResponses responses, Prediction prediction, int[] rows)
    {
        var classOfColumn = prediction.ColumnNames?.Select(responses.ClassOf).ToList();
        var hasAllNames = Enumerable.Range(0, responses.Classes.Length).All(each => classOfColumn?.Contains(each) == true);
        if (classOfColumn is null || (classOfColumn.Contains(-1) && !hasAllNames))
        {
            var meant = prediction.Width == responses.Classes.Length ? responses.Classes : responses.FittedClasses;
            classOfColumn = meant.Length == prediction.Width
                ? [.. meant.Select(responses.ClassOf)]
                : throw new FitException(
                    $"'prediction' has {prediction.Width} columns, and the response has {responses.Classes.Length} classes");
        }

        return [.. Enumerable.Range(0, responses.Classes.Length).Select(each => Column(classOfColumn.IndexOf(each)))];

        double[] Column(int at) => Array.ConvertAll(rows, row => at < 0 ? 0 : prediction.Numbers[(at * prediction.Rows) + row]);
    }
}
