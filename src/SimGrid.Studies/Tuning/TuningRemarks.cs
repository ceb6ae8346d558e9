using SimGrid.Scripts;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Searches;

namespace SimGrid.Studies.Tuning;

/// <summary>What the user must be told of a finished tuning.</summary>
internal sealed class TuningRemarks(TuningPlan plan, List<Evaluation> told, List<FinishedFold> folds)
{
    private const int MostWarnings = 20;

    /// <summary>Null if there is one.</summary>
    public string? WhyNoChoice()
    {
        // Whatever the few whole numbers scored, a search that can try nothing between them has not been made.
        foreach (var (index, dimension) in plan.Dimensions.Index())
        {
            var fractions = told.FindAll(each => !double.IsInteger(each.Values[index]));
            if (dimension is ValueRange range && range.Known.All(double.IsInteger)
                && fractions.Count > 1 && fractions.TrueForAll(each => each.Loss is null))
            {
                return $"every candidate with a fraction for {range.Parameter.Name} failed in tuning. If it takes whole numbers, "
                    + $"add 'integer: true'. The first failed {FirstFailure()}";
            }
        }

        return told.TrueForAll(each => each.Loss is null) ? $"every candidate failed in tuning: {FirstFailure()}" : null;
    }

    public IEnumerable<string> Warnings()
    {
        var ofFolds = folds.SelectMany(fold => fold.Details.Warnings).Distinct().Take(MostWarnings);
        string[] ofFailures = FirstFailure() is { } failure ? [$"tuning left out candidates whose fits failed: {failure}"] : [];
        return ofFailures.Concat(ofFolds.Select(warning => $"in tuning: {warning}"));
    }

    /// <summary>An end that the parameter cannot pass is no edge of the search.</summary>
    public IEnumerable<string> Edges(double[] choice) =>
        from each in plan.Dimensions.Zip(choice, (dimension, value) => (dimension, value))
        let edge = plan.Search.EdgeAt(each.dimension, each.value)
        let end = edge < 0 ? each.dimension.Known.Min() : each.dimension.Known.Max()
        where edge != 0 && each.dimension.Parameter.AllowsBeyond(end, edge)
        select $"tuning chose {each.dimension.Parameter.Name} at the {(edge < 0 ? "lower" : "upper")} edge of its range, "
            + $"{each.dimension.Spell(end)}; a better value may lie beyond";

    // One that lacked something of the session comes first, since the study then starts again with that.
    private string? FirstFailure()
    {
        var failed = folds.Where(fold => fold.Result.Status == FitStatus.Failed);
        if (failed.MinBy(fold => SessionNeed.In(fold.Result.Message) is null) is { } first)
        {
            return $"at {Spell(first.Task.Values, withPath: false)}, {first.Result.Message}";
        }

        return told.Find(each => each.Loss is null) is { } unscored
            ? $"at {Spell(unscored.Values, withPath: true)}, the score is not finite"
            : null;
    }

    private string Spell(double[] values, bool withPath) => string.Join(
        ", ",
        plan.Dimensions.Select((each, at) => at == plan.Path?.Dimension && !withPath
            ? $"the path of {each.Parameter.Name}"
            : $"{each.Parameter.Name} = {each.Spell(values[at])}"));
}
