using SimGrid.Inputs;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Summaries;

/// <summary>A results folder, by the path that the user gave.</summary>
public sealed record NamedResults(string Path, StudyResults Results);

/// <summary>
/// Several folders as one study. Slices of one study are merged, and a fit that two of them hold counts once. If the folders
/// differ in their data, or use one label for two methods, the factor <c>study</c> keeps them apart.
/// </summary>
public static class CombinedResults
{
    public static ResultSet Of(IReadOnlyList<NamedResults> folders)
    {
        var layouts = folders.Select(folder => folder.Results.Layout).ToList();
        var columns = layouts.SelectMany(layout => layout.Factors).GroupBy(factor => factor.Name).ToList();
        var rows = RowsOf(layouts, columns.ConvertAll(column => column.Key));
        var factors = new List<Factor>();
        foreach (var (index, column) in columns.Index())
        {
            factors.Add(new Factor(column.Key, TypeOf(column), [.. rows.Select(row => row.Levels[index]).Distinct()]));
        }

        if (HaveOtherData(layouts, rows) || GiveOneLabelTwoMethods(layouts))
        {
            var names = NamesOf(folders);
            var name = factors.Exists(factor => factor.Name == "study") ? "folder" : "study";
            factors.Insert(0, new Factor(name, FactorType.Text, [.. names.Distinct()]));
            rows.ForEach(row => row.Levels.Insert(0, names[row.Folder]));
        }

        var places = factors.ConvertAll(factor => factor.Levels.Select(LevelKey).Numbered());
        var scenarios = rows.GroupBy(row => row.Identity).ToList();
        var methods = folders.SelectMany(folder => ResultSet.Of(folder.Results).Methods).DistinctBy(each => each.Label).ToList();
        return new ResultSet(factors, methods, scenarios.Count, Levels, Fits)
        {
            Nulls = NullsOf(layouts),
            Origin = scenario => (scenarios[scenario].First().Folder, scenarios[scenario].First().Scenario),
            SavedObjects = (scenario, method) =>
                Cells(scenario, method).SelectMany(cell => cell.Results.SavedObjects(cell.Scenario, cell.Method)),
        };

        int[] Levels(int scenario) => [.. scenarios[scenario].First().Levels.Select((text, at) => places[at][LevelKey(text)])];

        IEnumerable<(StudyResults Results, int Scenario, int Method)> Cells(int scenario, int method) =>
            from row in scenarios[scenario]
            from own in layouts[row.Folder].Methods.Index()
            where own.Item.Label == methods[method].Label
            select (folders[row.Folder].Results, row.Scenario, own.Index);

        IEnumerable<StoredFit> Fits(int scenario, int method)
        {
            var streams = Cells(scenario, method).Select(cell => cell.Results.Fits(cell.Scenario, cell.Method));
            return streams.Aggregate(Enumerable.Empty<StoredFit>(), Merge);
        }
    }

    // Where the folders disagree, the first that has a value is followed. The table says which that is.
    private static NullValues NullsOf(List<StudyLayout> layouts)
    {
        var all = layouts.Select(layout => layout.Nulls).OfType<NullValues>().ToList();
        var byTarget = all.SelectMany(nulls => nulls.ByTarget).DistinctBy(each => each.Key).ToDictionary();
        return new NullValues(all.Select(nulls => nulls.Usual).FirstOrDefault(usual => usual != 0), byTarget);
    }

    private static List<Row> RowsOf(List<StudyLayout> layouts, List<string> factors) =>
    [
        .. from folder in layouts.Index()
           from scenario in folder.Item.Scenarios.Index()
           select new Row(folder.Index, scenario.Index, scenario.Item.Key, LevelsOf(folder.Item, scenario.Index, factors)),
    ];

    private static List<string> NamesOf(IReadOnlyList<NamedResults> folders)
    {
        var studies = folders.Select(folder => folder.Results.Layout.Name).ToList();
        var areDistinct = studies.Distinct().Count() == studies.Count;
        return areDistinct ? studies : [.. folders.Select(folder => folder.Path)];
    }

    // The hash of a file changes with an unused column, and then the keys have the last word.
    private static bool HaveOtherData(List<StudyLayout> layouts, List<Row> rows)
    {
        var settingsDiffer = layouts.DistinctBy(Settings).Count() > 1;
        return settingsDiffer || rows.GroupBy(row => row.Identity).Any(same => same.DistinctBy(row => row.Key).Count() > 1);

        static string Settings(StudyLayout layout) =>
            string.Join('\n', layout.DataSettings.Where(each => !each.Key.StartsWith("the content", StringComparison.Ordinal)));
    }

    private static bool GiveOneLabelTwoMethods(List<StudyLayout> layouts)
    {
        var sameName = layouts.SelectMany(layout => layout.Methods).GroupBy(method => method.Label);
        return sameName.Any(same => same.DistinctBy(method => method.Key).Count() > 1);
    }

    private static List<string?> LevelsOf(StudyLayout layout, int scenario, List<string> factors)
    {
        var own = layout.Factors.Zip(layout.Levels(scenario), (factor, level) => (factor.Name, factor.Levels[level]));
        return factors.ConvertAll(own.ToDictionary().GetValueOrDefault);
    }

    private static string LevelKey(string? level) => level ?? "\0";

    private static FactorType TypeOf(IEnumerable<Factor> sameName) =>
        sameName.Select(factor => factor.Type).Distinct().Order().ToList() switch
        {
            [var same] => same,
            [FactorType.Whole, FactorType.Real] => FactorType.Real,
            _ => FactorType.Text,
        };

    // Of two fits of one replication, a success is kept.
    private static IEnumerable<StoredFit> Merge(IEnumerable<StoredFit> first, IEnumerable<StoredFit> second)
    {
        using var a = first.GetEnumerator();
        using var b = second.GetEnumerator();
        var hasA = a.MoveNext();
        var hasB = b.MoveNext();
        while (hasA || hasB)
        {
            var nextOfA = hasA ? a.Current.Replication : int.MaxValue;
            var nextOfB = hasB ? b.Current.Replication : int.MaxValue;
            var takesA = nextOfA < nextOfB || (nextOfA == nextOfB && a.Current.Record.Status == FitStatus.Ok);
            yield return takesA ? a.Current : b.Current;
            if (nextOfA <= nextOfB)
            {
                hasA = a.MoveNext();
            }

            if (nextOfB <= nextOfA)
            {
                hasB = b.MoveNext();
            }
        }
    }

    /// <summary>A scenario of one folder, with its level of each factor that any folder has; null if it lacks that one.</summary>
    private sealed record Row(int Folder, int Scenario, Key Key, List<string?> Levels)
    {
        public string Identity => string.Join('\n', Levels);
    }
}
