namespace SimGrid.Scripts.Data;

/// <summary>One fold: the indices of the rows to fit and of those to predict, from 0.</summary>
public sealed record Split(int[] Training, int[] Held)
{
    /// <summary>
    /// A split for each fold number, in their order. As in scikit-learn, rows of the fold -1 are never held out.
    /// </summary>
    public static Split[] ByFold(IReadOnlyList<double> foldOfRow)
    {
        var folds = Enumerable.Range(0, foldOfRow.Count).Where(row => foldOfRow[row] != -1)
            .GroupBy(row => foldOfRow[row]).OrderBy(fold => fold.Key);
        return [.. folds.Select(fold => Holding([.. fold], foldOfRow.Count))];
    }

    /// <summary>Fits all the other rows.</summary>
    public static Split Holding(int[] held, int rows) => new([.. Enumerable.Range(0, rows).Except(held)], held);
}
