using SimGrid.Scripts.Data;

namespace SimGrid.Studies.Splitting;

/// <summary>The folds of one repeat. Each is made when it is asked for, since there may be as many as rows.</summary>
/// <param name="At">Takes the number of a fold, from 0.</param>
internal sealed record Folds(int Count, Func<int, Split> At)
{
    /// <summary>Each fold fits all the rows that it does not hold out.</summary>
    public static Folds Of(int count, IReadOnlyList<int> foldOfRow)
    {
        var rows = Enumerable.Range(0, foldOfRow.Count);
        return new Folds(
            count, fold =>
                new Split([.. rows.Where(row => foldOfRow[row] != fold)], [.. rows.Where(row => foldOfRow[row] == fold)]));
    }

    /// <summary>The place of each value among the distinct ones, in rising order.</summary>
    public static int[] Ranks(IReadOnlyList<double> values)
    {
        var ranks = values.Distinct().Order().Index().ToDictionary(each => each.Item, each => each.Index);
        return [.. values.Select(value => ranks[value])];
    }
}
