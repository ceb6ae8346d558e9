using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Results;

/// <summary>Says which methods are set aside, where and why, and how to go on.</summary>
public static class SetAsideMethods
{
    private const int MostScenariosNamed = 5;
    private const int MostErrorsOfMethod = 3;

    private const string HowToGoOn =
        "Fix the cause and run the study again, with --retry-failed if the fix is in none of its files. "
        + "To run the remaining fits as they are, add --keep-going.";

    /// <summary>Lines of text; none if no method is set aside.</summary>
    public static List<string> Describe(Extent extent, StudyChanges counts)
    {
        var lines = new List<string>();
        foreach (var method in counts.SetAsideCells.GroupBy(cell => cell.Method))
        {
            lines.Add(Heading(extent.Layout, [.. method]));
            lines.AddRange(Errors(extent, method).SelectMany(error => error.Split('\n')).Select(line => $"  {line}"));
        }

        if (lines.Count > 0)
        {
            lines.Add(HowToGoOn);
        }

        return lines;
    }

    private static string Heading(StudyLayout layout, List<SetAsideCell> cells)
    {
        var method = Wording.Quote(layout.Methods[cells[0].Method].Label);
        var fits = Wording.Count(cells.Sum(cell => (long)cell.FitsLeft), "fit");
        return $"The method {method} was set aside{Where(layout, cells)}, with {fits} not run. "
            + $"Its first {SetAsideRule.Replications} replications all failed alike:";
    }

    private static string Where(StudyLayout layout, List<SetAsideCell> cells)
    {
        if (layout.Factors.Count == 0)
        {
            return "";
        }

        if (cells.Count > 1 && cells.Count == layout.Scenarios.Count)
        {
            return " in every scenario";
        }

        var named = string.Join("; ", cells.Take(MostScenariosNamed).Select(cell => layout.Label(cell.Scenario)));
        var others = cells.Count - MostScenariosNamed;
        return others > 0 ? $" in {named} and {Wording.Count(others, "more scenario")}" : $" in {named}";
    }

    private static IEnumerable<string> Errors(Extent extent, IEnumerable<SetAsideCell> cells)
    {
        var errors = cells.Select(cell => extent.SetAsideRule.Error(extent.Layout.Cell(cell.Scenario, cell.Method)));
        var alike = errors.GroupBy(TroubleText.Form).OrderByDescending(group => group.Count()).ToList();
        foreach (var group in alike.Take(MostErrorsOfMethod))
        {
            yield return group.Aggregate(TroubleText.Common);
        }

        if (alike.Count > MostErrorsOfMethod)
        {
            yield return $"and {Wording.Count(alike.Count - MostErrorsOfMethod, "other error")}";
        }
    }
}
