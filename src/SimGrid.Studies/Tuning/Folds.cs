using SimGrid.Core;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Tuning;

/// <summary>Splits a data set for cross-validation. Its own holdout takes no part.</summary>
internal static class Folds
{
    /// <summary>
    /// Deals each region's shuffled rows round the folds, so that every fold has its share of every region. The deal depends
    /// only on the data set and the repeat: all candidates, and all methods, get the same folds.
    /// </summary>
    /// <param name="fold">From 1.</param>
    public static Sample Split(DataSet data, Key dataKey, int folds, int repeat, int fold)
    {
        var rows = data.Rows;
        if (rows.Count < folds)
        {
            throw new FitException($"{folds} folds need as many rows, and the data have {rows.Count}");
        }

        var random = Keys.Folds(dataKey, repeat).Stream();
        var draws = Enumerable.Range(0, rows.Count).Select(_ => random.NextBits()).ToArray();
        var held = new bool[rows.Count];
        foreach (var (turn, row) in Enumerable.Range(0, rows.Count)
            .OrderBy(row => rows.Region.IsEmpty ? 0 : rows.Region[row]).ThenBy(row => draws[row]).Index())
        {
            held[row] = turn % folds == fold - 1;
        }

        return Sample.HoldingOut(data, row => held[row]);
    }
}
