using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Studies.Fitting;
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
        var names = layouts.DistinctBy(layout => layout.Name).Count() == layouts.Count
            ? layouts.ConvertAll(layout => layout.Name)
            : [.. folders.Select(folder => folder.Path)];
        var columns = layouts.SelectMany(layout => layout.Factors).GroupBy(factor => factor.Name).ToList();
        var rows = layouts.SelectMany((layout, folder) => layout.Scenarios.Select((entry, scenario) => (
            Folder: folder, Scenario: scenario, entry.Key,
            Texts: columns.ConvertAll(column => LevelOf(layout, scenario, column.Key))))).ToList();
        List<Factor> factors = [.. columns.Select(
            (column, index) => new Factor(column.Key, TypeOf(column), [.. rows.Select(row => row.Texts[index]).Distinct()]))];

        // The hash of a file changes with an unused column, and then the keys have the last word.
        var settings = layouts.Select(layout =>
            string.Join('\n', layout.DataSettings.Where(each => !each.Key.StartsWith("the content", StringComparison.Ordinal))));
        if (settings.Distinct().Count() > 1
            || rows.GroupBy(row => string.Join('\n', row.Texts)).Any(same => same.DistinctBy(row => row.Key).Count() > 1)
            || layouts.SelectMany(layout => layout.Methods).GroupBy(method => method.Label)
            .Any(same => same.DistinctBy(method => method.Key).Count() > 1))
        {
            factors.Insert(0, new Factor(
                factors.Exists(factor => factor.Name == "study") ? "folder" : "study", FactorType.Text, [.. names.Distinct()]));
            rows.ForEach(row => row.Texts.Insert(0, names[row.Folder]));
        }

        var places =
            factors.ConvertAll(factor => factor.Levels.Index().ToDictionary(level => level.Item ?? "\0", level => level.Index));
        var scenarios = rows.GroupBy(row => string.Join('\n', row.Texts)).ToList();
        List<ResultMethod> methods =
            [.. folders.SelectMany(folder => ResultSet.Of(folder.Results).Methods).DistinctBy(method => method.Label)];
        return new ResultSet(
            factors, methods, scenarios.Count, scenario =>
                [.. scenarios[scenario].First().Texts.Select((text, factor) => places[factor][text ?? "\0"])],
            (scenario, method) => scenarios[scenario]
                .SelectMany(row => layouts[row.Folder].Methods.Index().Where(each => each.Item.Label == methods[method].Label)
                    .Select(each => folders[row.Folder].Results.Fits(row.Scenario, each.Index)))
                .Aggregate(Enumerable.Empty<StoredFit>(), Merge));
    }

    private static string? LevelOf(StudyLayout layout, int scenario, string factor) =>
        layout.Factors.Zip(layout.Levels(scenario)).Where(each => each.First.Name == factor)
            .Select(each => each.First.Levels[each.Second]).FirstOrDefault();

    private static FactorType TypeOf(IEnumerable<Factor> namesakes) =>
        namesakes.Select(factor => factor.Type).Distinct().Order().ToList() switch
        {
            [var same] => same,
            [FactorType.Whole, FactorType.Real] => FactorType.Real,
            _ => FactorType.Text,
        };

    private static IEnumerable<StoredFit> Merge(IEnumerable<StoredFit> first, IEnumerable<StoredFit> second)
    {
        using IEnumerator<StoredFit> a = first.GetEnumerator(), b = second.GetEnumerator();
        for (var (hasA, hasB) = (a.MoveNext(), b.MoveNext()); hasA || hasB;)
        {
            var order = !hasB ? -1 : !hasA ? 1 : a.Current.Replication.CompareTo(b.Current.Replication);
            yield return order < 0 || (order == 0 && a.Current.Record.Status == FitStatus.Ok) ? a.Current : b.Current;
            (hasA, hasB) = (order <= 0 ? a.MoveNext() : hasA, order >= 0 ? b.MoveNext() : hasB);
        }
    }
}
