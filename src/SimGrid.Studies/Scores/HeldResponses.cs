using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Data;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Results;

namespace SimGrid.Studies.Scores;

/// <summary>The responses of some held-out rows, which predictions are set against. NaN is missing, and is not scored.</summary>
/// <param name="Values">Numbers, or indices into the levels.</param>
/// <param name="Levels">Empty unless they are text.</param>
/// <param name="Classes">The distinct values of all rows, in the order that the method's language gives classes.</param>
internal sealed record HeldResponses(double[] Values, IReadOnlyList<string> Levels, double[] Classes)
{
    private readonly int[] _known = [.. Enumerable.Range(0, Values.Length).Where(row => !double.IsNaN(Values[row]))];

    public bool IsText => Levels.Count > 0;

    /// <summary>The classes that the fitted rows have, which may be all that a matrix has columns for.</summary>
    public double[] FittedClasses { get; init; } = Classes;

    /// <summary>Null unless the responses count successes.</summary>
    public double[]? Trials { get; init; }

    /// <exception cref="FitException">The response is not one value for each row.</exception>
    public static HeldResponses Of(FoldRows rows, Split split, Language? language)
    {
        var response = rows.Response ?? throw new FitException(
            "the response is not one number or class for each row, so 'score' must be a function of your own");
        var trials = rows.InRole("trials");
        var classes = ClassesOf(response.Values, response.Levels, language);
        var fitted = split.Training.Select(row => response.Values[row]);
        return new HeldResponses([.. split.Held.Select(row => response.Values[row])], response.Levels, classes)
        {
            FittedClasses = classes.All(double.IsInteger) ? [.. classes.Intersect(fitted)] : [],
            Trials = trials is null ? null : [.. split.Held.Select(row => trials.Values[row])],
        };
    }

    /// <summary>Those of a draw's own holdout; null if it has none.</summary>
    public static HeldResponses? Of(Draw draw, Language? language)
    {
        var sample = draw.Sample!;
        if (sample.Truth.FirstOrDefault(truth => truth.Name == Target.Prediction) is not { } held)
        {
            return null;
        }

        var others = sample.Classes.Count > 0
            ? Enumerable.Range(0, sample.Classes.Count).Select(code => (double)code)
            : draw.NumberedClasses.Concat(sample.Data.Rows.Response);
        return new HeldResponses(held.Values, sample.Classes, ClassesOf(others.Concat(held.Values), sample.Classes, language));
    }

    /// <summary>The class of a label as a script spells it; -1 if there is none.</summary>
    public int ClassOf(string label)
    {
        if (IsText)
        {
            return Array.FindIndex(Classes, value => Levels[(int)value] == label || $".pred_{Levels[(int)value]}" == label);
        }

        if (bool.TryParse(label, out var flag))
        {
            return ClassOf(flag ? 1 : 0);
        }

        return Scalars.TryNumber(label, out var number) ? ClassOf(number) : -1;
    }

    public int ClassOf(double value) => Array.IndexOf(Classes, value);

    /// <summary>The mean over the known responses of a loss, which takes the row, its response and its prediction.</summary>
    /// <exception cref="FitException">There is none, or one lacks its predicted number.</exception>
    public double Mean(Prediction prediction, Func<int, double, double, double> loss)
    {
        if (IsText || prediction is not { Levels: null, Width: 1 })
        {
            throw new FitException("this score needs a numeric response, and one predicted number for each row");
        }

        var rows = KnownRows(prediction);
        var sum = 0.0;
        foreach (var row in rows)
        {
            sum += loss(row, Values[row], prediction.Numbers[row]);
        }

        return sum / rows.Length;
    }

    /// <summary>Whether every known response has a finite prediction.</summary>
    public bool ArePredictedBy(Prediction prediction)
    {
        for (var cell = 0; cell < prediction.Numbers.Length; cell++)
        {
            if (!double.IsFinite(prediction.Numbers[cell]) && !double.IsNaN(Values[cell % Values.Length]))
            {
                return false;
            }
        }

        return true;
    }

    /// <exception cref="FitException">There is none, or one lacks its prediction.</exception>
    public int[] KnownRows(Prediction prediction)
    {
        if (!ArePredictedBy(prediction))
        {
            throw new FitException("'prediction' is missing or not finite in a held-out row");
        }

        return _known.Length > 0 ? _known : throw new FitException("no held-out row has a response");
    }

    // R's models follow the levels of a factor, and scikit-learn sorts.
    private static double[] ClassesOf(IEnumerable<double> values, IReadOnlyList<string> levels, Language? language)
    {
        var distinct = values.Where(value => !double.IsNaN(value)).Distinct();
        return levels.Count > 0 && language == Language.Python
            ? [.. distinct.OrderBy(code => levels[(int)code], StringComparer.Ordinal)]
            : [.. distinct.Order()];
    }
}
