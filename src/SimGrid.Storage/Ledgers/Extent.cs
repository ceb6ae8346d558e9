using System.Collections.Concurrent;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>
/// How many replications each scenario has. Under a stopping rule that follows from the fits of complete prefixes alone, so
/// it is never stored, and every reader finds the same number however the run went. Where the rule needs a script, it
/// follows from the <see cref="SummaryErrors"/> too.
/// </summary>
public sealed class Extent(StudyLayout layout, ILedgerFits ledger)
{
    private readonly ConcurrentDictionary<int, Look> _known = [];

    /// <summary>Set by a run, which gives the errors that are lacking.</summary>
    public SummaryErrorEstimator? Estimator { get; init; }

    /// <summary>Whether a hopeless method is left out of the rest of its scenario.</summary>
    public bool SetsAside { get; init; }

    public SetAsideRule SetAsideRule { get; } = new(layout, ledger);

    internal StudyLayout Layout => layout;

    internal ILedgerFits Ledger => ledger;

    public bool IsSetAside(Cell cell) => SetsAside && SetAsideRule.Of(cell) == SetAsideDecision.SetAside;

    /// <summary>Where the scenario stops; or, if that is not yet known, its next look.</summary>
    public int Replications(int scenario) =>
        layout.Until is { } rule ? Reached(scenario, rule).Replications : layout.MostReplications(scenario);

    /// <summary>Whether the scenario has all the fits of a look, which a run has yet to put to the summary's script.</summary>
    public bool AwaitsSummary(int scenario) => layout.Until is { Script: not null } rule && Reached(scenario, rule).AwaitsSummary;

    /// <summary>Counts each cell's fits, within its scenario's replications if it is one of the study's.</summary>
    public Dictionary<Cell, Tally> Tallies()
    {
        var tallies = ledger.Tallies(layout.Replications);
        if (!layout.SizesVary)
        {
            return tallies;
        }

        for (var scenario = 0; scenario < layout.Scenarios.Count; scenario++)
        {
            var replications = Replications(scenario);
            foreach (var cell in layout.Cells(scenario).Where(tallies.ContainsKey))
            {
                tallies[cell] = ledger.Count(cell, replications);
            }
        }

        return tallies;
    }

    private Look Reached(int scenario, StoppingRule rule)
    {
        var known = _known.GetValueOrDefault(scenario, new Look(rule.Min, Stops: false));
        var look = known with { AwaitsSummary = false };
        var cells = layout.Cells(scenario).ToList();
        var series = layout.Methods.Select(method => rule.SeriesFor(method, layout.Nulls)).ToList();
        var read = 0;
        while (look is { Stops: false, AwaitsSummary: false } && look.Replications < layout.Replications)
        {
            var unread = new ReplicationRange(read + 1, look.Replications);
            if (cells.Exists(cell => ledger.Missing(cell, unread).Count > 0 && !IsSetAside(cell)))
            {
                break;
            }

            read = look.Replications;
            var isMet = rule.Script is null
                ? IsMetAfter(unread)
                : new SummaryErrors(layout, ledger).IsMet(scenario, read, Estimator);
            look = isMet switch
            {
                true => look with { Stops = true },
                false => new Look(StoppingRule.NextLook(read, layout.Replications), Stops: false),
                null => look with { AwaitsSummary = true },
            };
        }

        _known[scenario] = look;
        return look;

        bool IsMetAfter(ReplicationRange unread)
        {
            foreach (var (cell, own) in cells.Zip(series))
            {
                foreach (var fit in ledger.Fits(cell, unread))
                {
                    own.Add(scenario, fit.Replication, fit.Record);
                }
            }

            return series.SelectMany(call => call.Methods).All(rule.IsMetBy);
        }
    }

    /// <summary>The furthest look that a scenario has come to.</summary>
    private readonly record struct Look(int Replications, bool Stops, bool AwaitsSummary = false);
}
