using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Numerics.Random;
using SimGrid.Scripts.Data;

namespace SimGrid.Studies.Splitting;

/// <summary>Deals rows, or whole groups of them, into folds at random.</summary>
internal static class RandomFolds
{
    /// <summary>Every fold gets its share of every stratum, and within those of every region.</summary>
    public static Folds OfRows(int count, FoldRows rows, Column? strata, RandomStream random)
    {
        if (rows.Count < count)
        {
            throw new FitException($"{count} folds need as many rows, and the data have {rows.Count}");
        }

        var draws = Draws(rows.Count, random);
        var stratum = StrataOf(strata, count, draws);
        var foldOfRow = new int[rows.Count];
        var dealt = Enumerable.Range(0, rows.Count)
            .OrderBy(row => stratum[row]).ThenBy(row => rows.Regions.Count == 0 ? 0 : rows.Regions[row])
            .ThenBy(row => draws[row]);
        foreach (var (turn, row) in dealt.Index())
        {
            foldOfRow[row] = turn % count;
        }

        return Folds.Of(count, foldOfRow);
    }

    /// <summary>Each group in turn goes to the fold that has the least so far of the strata that it brings.</summary>
    public static Folds OfGroups(int count, Column groups, Column? strata, RandomStream random)
    {
        var rows = groups.Values.Length;
        var members = Enumerable.Range(0, rows).GroupBy(row => groups.Values[row]).ToList();
        if (members.Count < count)
        {
            throw new FitException($"{count} folds need as many groups, and {Wording.Quote(groups.Name)} has {members.Count}");
        }

        var draws = Draws(rows, random);
        var stratum = StrataOf(strata, count, draws);
        var totals = stratum.CountBy(each => each).ToDictionary();
        var shares = new Dictionary<(int Fold, int Stratum), double>();
        var sizes = new int[count];
        var foldOfRow = new int[rows];
        foreach (var group in members.OrderBy(group => draws[group.First()]))
        {
            var fold = Enumerable.Range(0, count).MinBy(fold => (group.Sum(row => Crowding(fold, stratum[row])), sizes[fold]));
            foreach (var row in group)
            {
                foldOfRow[row] = fold;
                shares[(fold, stratum[row])] = shares.GetValueOrDefault((fold, stratum[row])) + (1.0 / totals[stratum[row]]);
                sizes[fold]++;
            }
        }

        return Folds.Of(count, foldOfRow);

        double Crowding(int fold, int ofRow) => shares.GetValueOrDefault((fold, ofRow)) / totals[ofRow];
    }

    private static ulong[] Draws(int count, RandomStream random) =>
        [.. Enumerable.Range(0, count).Select(_ => random.NextBits())];

    // Where values hardly repeat, each run of as many neighbours as there are folds is a stratum.
    private static int[] StrataOf(Column? strata, int folds, ulong[] draws)
    {
        if (strata is null)
        {
            return new int[draws.Length];
        }

        var ranks = Folds.Ranks(strata.Values);
        if (strata.Kind < ColumnKind.Text && ranks.Max() > draws.Length / folds)
        {
            var ordered = Enumerable.Range(0, draws.Length).OrderBy(row => (ranks[row], draws[row])).ToArray();
            foreach (var (place, row) in ordered.Index())
            {
                ranks[row] = place / folds;
            }
        }

        return ranks;
    }
}
