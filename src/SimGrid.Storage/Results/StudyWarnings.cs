using SimGrid.Inputs.Messages;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;

namespace SimGrid.Storage.Results;

/// <summary>What the notes of a study's cells give its reader to doubt, in sentences.</summary>
public static class StudyWarnings
{
    private const int MostAlike = 3;

    /// <summary>Of one folder, or of several that are summarised together.</summary>
    public static List<string> Of(params IReadOnlyList<StudyResults> folders)
    {
        var own = folders.SelectMany(results => Findings(results).Concat(UnusedTruths(results)).Concat(Crowds(results))
            .Concat(MixedReads(results)));
        return [.. own.Distinct(), .. Mixture(folders), .. MixedMaths(folders)];
    }

    /// <summary>The findings by method and scenario, with a few of each kind for each method.</summary>
    public static List<string> Findings(StudyResults results)
    {
        var notes = results.Notes(NoteKind.Finding);
        if (notes.Count == 0)
        {
            return [];
        }

        var layout = results.Layout;
        var scenarios = layout.Scenarios.Index().ToLookup(scenario => scenario.Item.Key, scenario => scenario.Index);
        var methods = layout.Methods.Index().ToLookup(method => method.Item.StoreKey, method => method.Index);
        var ordered = notes
            .OrderBy(noted => (methods[noted.Cell.Method].First(), scenarios[noted.Cell.Scenario].First()))
            .ThenBy(noted => noted.Note.Text, StringComparer.Ordinal)
            .DistinctBy(noted => noted.Note.Text)
            .ToList();
        var alike = ordered.GroupBy(noted => (noted.Cell.Method, noted.Note.Name), noted => noted.Note.Text);
        return [.. alike.SelectMany(texts => texts.Take(MostAlike))];
    }

    private static IEnumerable<string> Mixture(IReadOnlyList<StudyResults> folders)
    {
        var mixed = StoredVersions.ByName(folders)
            .Where(named => named.Value.Length > 1)
            .Select(named => $"{named.Key} ({string.Join(" and ", named.Value)})")
            .ToList();
        if (mixed.Count > 0)
        {
            yield return $"these fits are a mixture of versions of {Wording.List(mixed)}. "
                + "To have them all under today's, run the study with --recompute-versions";
        }
    }

    private static IEnumerable<string> MixedReads(StudyResults results) =>
        from fingerprints in results.Notes(NoteKind.Read).GroupBy(noted => noted.Note.Name, noted => noted.Note.Text)
        where fingerprints.Distinct().Count() > 1
        orderby fingerprints.Key
        select $"the {fingerprints.Key} was not the same for all fits: it changed during a run, or differs between machines. "
            + "Run the study again to compute those that read another";

    private static IEnumerable<string> MixedMaths(IReadOnlyList<StudyResults> folders)
    {
        var kinds = folders.SelectMany(results => results.Ledger.Machines())
            .Where(machine => machine.Maths is not null)
            .DistinctBy(machine => machine.Maths)
            .Select(machine => $"{machine.Name} ({machine.Processor})")
            .ToList();
        if (kinds.Count > 1)
        {
            yield return $"fits were computed on machines that round differently, such as {Wording.List(kinds)}. The results "
                + "are valid, but no one machine will repeat them all to the last digit";
        }
    }

    private static IEnumerable<string> UnusedTruths(StudyResults results)
    {
        var truths = Names(results.Notes(NoteKind.Truth));
        var given = results.Notes(NoteKind.Target);
        var targets = Names(given);
        var unused = truths.Except(targets).ToList();
        if (unused.Count == 0 || targets.Count == 0 || !AllTargetsAreKnown(results, given))
        {
            return [];
        }

        var unscored = targets.Except(truths).ToList();
        return unused.Select(truth =>
            $"no method gave a target named {Wording.Quote(truth)}, so that truth scores nothing. The nearest target is "
            + $"{Wording.Quote(Nearest(truth, unscored.Count > 0 ? unscored : targets))}. A target is scored by the truth of "
            + "its own name; for several estimates of one truth, return a data frame with a 'method' column");
    }

    // Not if a method has yet to run, ran before targets were noted, or gave more than are noted.
    private static bool AllTargetsAreKnown(StudyResults results, List<NotedCell> given)
    {
        if (given.CountBy(each => each.Cell).Any(cell => cell.Value >= GatheredNotes.MostTargets))
        {
            return false;
        }

        var layout = results.Layout;
        var noted = given.Select(each => each.Cell.Method).ToHashSet();
        var tallies = results.Ledger.Tallies(layout.Replications);
        return layout.Methods.Index().All(method => noted.Contains(method.Item.StoreKey) || HasOnlyFailed(method.Index));

        bool HasOnlyFailed(int method)
        {
            var own = layout.Scenarios.Select((_, scenario) => tallies.GetValueOrDefault(layout.Cell(scenario, method))).ToList();
            return own.Exists(tally => tally.Failed > 0) && own.TrueForAll(tally => tally.Ok == 0);
        }
    }

    private static string Nearest(string truth, List<string> targets) =>
        Wording.Nearest(truth, targets)
        ?? targets.Find(target => target.Contains(truth, StringComparison.OrdinalIgnoreCase))
        ?? targets.MaxBy(target => target.AsSpan().CommonPrefixLength(truth))!;

    private static List<string> Names(IEnumerable<NotedCell> notes) =>
        [.. notes.Select(noted => noted.Note.Name).Distinct().Order(StringComparer.Ordinal)];

    private static IEnumerable<string> Crowds(StudyResults results) =>
        from method in results.Methods.DistinctBy(method => method.Call)
        where method.Among == ShownMethods.MostOfOneCall
        let call = results.Ledger.Study.Layout.Methods[method.Call].Label
        select $"the 'method' column of {Wording.Quote(call)} has {Wording.Number(method.Among)} values or more, and tables "
            + "show no more than that. It should name the same few methods in every replication";
}
