using SimGrid.Core;
using SimGrid.Scripts.Data;
using SimGrid.Studies.Scores;

namespace SimGrid.Studies.Planning;

/// <summary>Tries a method's cross-validation on a data set, as far as that takes none of the user's code.</summary>
internal static class FoldCheck
{
    /// <summary>Null if a function draws the folds.</summary>
    /// <exception cref="FitException">They cannot be drawn, or the response does not suit the score.</exception>
    public static Split? FirstFold(PlannedMethod method, FoldRows rows, DataSet? table)
    {
        var rule = method.Tuning!.Folds;
        var split = rule.Function is null ? rule.Draw(rows, table, default).At(0) : null;
        if (rule is { Function: not null, Group: { } group })
        {
            _ = rows.Complete(group, "group");
        }

        if (method.FoldScore() is { } score)
        {
            var responses = HeldResponses.Of(rows, split ?? new Split([], []), method.Script?.Language);
            score.Check(responses);
            if (method is { Script: not null, Tuning.Criterion.IsDefault: true })
            {
                RequireNoCodedClasses(responses);
            }
        }

        return split;
    }

    // The squared error of a probability is the Brier score only where the classes are 0 and 1.
    private static void RequireNoCodedClasses(HeldResponses responses)
    {
        if (responses is { IsText: false, Classes: [1, 2] or [-1, 1] })
        {
            throw new FitException(
                $"the response is {responses.Classes[0]} or {responses.Classes[1]}. If those are classes, give 'score' as brier, "
                + "log_loss, auc or error; if they are numbers, as mse");
        }
    }
}
