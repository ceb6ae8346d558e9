using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Data;

namespace SimGrid.Studies.Splitting;

/// <summary>Folds that fit the past and predict what follows. Rows of one time stay together.</summary>
internal static class ForwardFolds
{
    /// <summary>Cuts the times into one stretch more than there are folds. The first takes those that are left over.</summary>
    public static Folds Of(int count, Column times)
    {
        if (times is { Kind: >= ColumnKind.Text, Class: not ColumnClass.Ordered })
        {
            throw new FitException($"for 'order', {Wording.Quote(times.Name)} must be numbers, dates or an ordered factor");
        }

        var ranks = Folds.Ranks(times.Values);
        var distinct = ranks.Max() + 1;
        var stretch = distinct / (count + 1);
        return stretch > 0
            ? new Folds(count, At)
            : throw new FitException($"{count} folds need {count + 1} times, and {Wording.Quote(times.Name)} has {distinct}");

        Split At(int fold)
        {
            var start = distinct - ((count - fold) * stretch);
            var rows = Enumerable.Range(0, ranks.Length);
            return new Split(
                [.. rows.Where(row => ranks[row] < start)],
                [.. rows.Where(row => ranks[row] >= start && ranks[row] < start + stretch)]);
        }
    }
}
