using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Output;

/// <summary>
/// Prints what the reader of a summary must know: fits that are missing, failed or warned, and where scenarios stopped.
/// </summary>
internal static class SummaryDisplay
{
    private const string HaveFailed = "failed, and no measure includes a failed fit";

    public static void Completeness(Terminal terminal, StudyResults results, string prefix = "")
    {
        var ledger = results.Ledger;
        var layout = ledger.Study.Layout;
        var counts = new StudyChanges(ledger.Extent, Selection.All(layout));
        if (!counts.IsComplete)
        {
            var atLeast = layout.Until is null ? "" : "at least ";
            var ran = Wording.Number(counts.Done + counts.Failed);
            terminal.Note($"{prefix}Partial results: {ran} of {atLeast}{Wording.Count(counts.Total, "fit")} have run.");
        }
        else if (layout.Until is { } rule)
        {
            terminal.Note(prefix + WhereStopped(results, rule, counts));
        }

        SetAsideMethods.Describe(ledger.Extent, counts).ForEach(line => terminal.Note(prefix + line));
    }

    /// <summary>Warns of a summary that pools scenarios which share their random draws.</summary>
    /// <param name="by">The names given to <c>--by</c>. With none, nothing is pooled.</param>
    public static void Pooling(Terminal terminal, StudyLayout layout, string[] by)
    {
        if (by.Length > 0 && !by.Contains("scenario") && layout.CommonBeyond(by) is [_, ..] pooled)
        {
            terminal.Warn(
                $"this pools the levels of {Wording.List(pooled)}, which share their random draws. The Monte Carlo SEs take "
                + "them for independent, and may be too small; add them to --by");
        }
    }

    /// <summary>The reasons to doubt the numbers of one folder, or of several that are summarised together.</summary>
    public static void Warnings(Terminal terminal, params IReadOnlyList<StudyResults> folders)
    {
        foreach (var warning in StudyWarnings.Of(folders))
        {
            terminal.Warn(warning);
        }
    }

    /// <param name="replay">The command that runs a noted fit again, where there is one.</param>
    public static void Notes(Terminal terminal, Summary summary, Func<FitPlace, string>? replay)
    {
        Commonest(terminal, summary.Notes.Failures, HaveFailed, replay);
        Commonest(terminal, summary.Notes.Warnings, "gave warnings, which the fits table lists", replay);
        Commonest(terminal, summary.Notes.Messages, "gave messages in R, which the fits table lists", replay);
        foreach (var caveat in summary.Caveats())
        {
            terminal.Note(caveat.Text);
            foreach (var command in replay is null ? [] : caveat.Fits.Select(replay))
            {
                terminal.Note($"    {command}");
            }
        }
    }

    /// <summary>For a study too large to summarise unasked. It reads only the cells that have failures.</summary>
    public static void Failures(Terminal terminal, StudyResults results, Func<FitPlace, string> replay)
    {
        var layout = results.Layout;
        var failing = results.Ledger.Failures();
        if (failing.Count == 0)
        {
            return;
        }

        var notes = new FitNotes([.. layout.Methods.Select(method => method.Label)]);
        for (var scenario = 0; scenario < layout.Scenarios.Count; scenario++)
        {
            for (var method = 0; method < layout.Methods.Count; method++)
            {
                var fits = failing.ContainsKey(layout.Cell(scenario, method)) ? results.Fits(scenario, method) : [];
                foreach (var fit in fits)
                {
                    notes.Add(scenario, method, fit);
                }
            }
        }

        Completeness(terminal, results);
        Commonest(terminal, notes.Failures, HaveFailed, replay);
    }

    private static void Commonest(Terminal terminal, Troubles troubles, string what, Func<FitPlace, string>? replay)
    {
        if (troubles.Fits == 0)
        {
            return;
        }

        terminal.Note($"{Wording.Count(troubles.Fits, "fit")} {what}:");
        var commonest = troubles.Commonest();
        foreach (var group in commonest.Groups)
        {
            var lines = group.Text.Split('\n');
            terminal.Note($"  {group.Fits} x {lines[0]}");
            string[] command = replay is null ? [] : [replay(group.First)];
            foreach (var line in lines.Skip(1).Append($"from {group.Methods}").Concat(command))
            {
                terminal.Note($"    {line}");
            }
        }

        if (commonest.Rest is { } rest)
        {
            terminal.Note($"  {rest}");
        }
    }

    private static string WhereStopped(StudyResults results, StoppingRule rule, StudyChanges counts)
    {
        var layout = results.Layout;
        var sizes = layout.Scenarios.Select((_, scenario) => results.Ledger.Extent.Replications(scenario)).ToList();
        var from = sizes.Min() < sizes.Max() ? $"{Wording.Number(sizes.Min())} to " : "";
        var text = $"Scenarios stopped after {from}{Wording.Count(sizes.Max(), "replication")}, "
            + $"which saved {Wording.Count(counts.Most - counts.Total, "fit")} of {Wording.Number(counts.Most)}.";

        var capped = sizes.Count(size => size == layout.Replications);
        if (capped > 0)
        {
            text += $" {Wording.Number(capped)} reached the maximum, and may be less precise than asked.";
        }

        return text + WhatIsNeverGiven(results, rule);
    }

    // Such a rule stops every scenario at its minimum.
    private static string WhatIsNeverGiven(StudyResults results, StoppingRule rule)
    {
        if (rule.Script is not null)
        {
            var isNeverGiven = new SummaryErrors(results.Layout, results.Ledger).IsNeverGiven();
            return isNeverGiven ? $" The summary's script gave no {Wording.Quote(rule.Metric)}, which 'until' names." : "";
        }

        var methods = new List<MethodSeries>();
        foreach (var (method, entry) in results.Layout.Methods.Index())
        {
            var series = rule.SeriesFor(entry, results.Layout.Nulls);
            foreach (var fit in results.Fits(0, method).Take(rule.Min))
            {
                series.Add(0, fit.Replication, fit.Record);
            }

            methods.AddRange(series.Methods);
        }

        if (!methods.Exists(method => method.Targets.ContainsKey(rule.Target)))
        {
            return $" No method gave the target {Wording.Quote(rule.Target)} that 'until' names.";
        }

        var quantity = Wording.Quote($"{new Quantity(rule.Target, rule.Element)}");
        return methods.Exists(rule.AppliesTo) ? "" : $" No method gave the {rule.Metric} of {quantity} that 'until' names.";
    }
}
