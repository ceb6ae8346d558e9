using System.Collections.Concurrent;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>
/// How many replications each scenario has. Under a stopping rule that follows from the fits of complete prefixes alone, so
/// it is never stored, and every reader finds the same number however the run went.
/// </summary>
public sealed class Extent(StudyLayout layout, ILedgerFits ledger)
{
    private readonly ConcurrentDictionary<int, Look> _known = [];

    internal StudyLayout Layout => layout;

    internal ILedgerFits Ledger => ledger;

    /// <summary>Where the scenario stops; or, if that is not yet known, its next look.</summary>
    public int Replications(int scenario)
    {
        if (layout.Until is not { } rule)
        {
            return layout.Replications;
        }

        var look = _known.GetValueOrDefault(scenario, new Look(rule.Min, Stops: false));
        var cells = layout.Methods.Select((_, method) => layout.Cell(scenario, method)).ToList();
        var series = layout.Methods.Select(method => rule.SeriesFor(method, layout.Nulls)).ToList();
        var read = 0;
        while (!look.Stops && look.Replications < layout.Replications)
        {
            var unread = new ReplicationRange(read + 1, look.Replications);
            if (cells.Exists(cell => ledger.Missing(cell, unread).Count > 0))
            {
                break;
            }

            foreach (var (cell, own) in cells.Zip(series))
            {
                foreach (var fit in ledger.Fits(cell, unread))
                {
                    own.Add(scenario, fit.Replication, fit.Record);
                }
            }

            read = look.Replications;
            look = series.SelectMany(call => call.Methods).All(rule.IsMetBy)
                ? new Look(read, Stops: true)
                : new Look(StoppingRule.NextLook(read, layout.Replications), Stops: false);
        }

        _known[scenario] = look;
        return look.Replications;
    }

    /// <summary>Counts each cell's fits, within its scenario's replications if it is one of the study's.</summary>
    public Dictionary<Cell, Tally> Tallies()
    {
        var tallies = ledger.Tallies(layout.Replications);
        if (layout.Until is null)
        {
            return tallies;
        }

        for (var scenario = 0; scenario < layout.Scenarios.Count; scenario++)
        {
            var replications = Replications(scenario);
            foreach (var cell in layout.Methods.Select((_, method) => layout.Cell(scenario, method)).Where(tallies.ContainsKey))
            {
                tallies[cell] = ledger.Count(cell, replications);
            }
        }

        return tallies;
    }

    /// <summary>The furthest look that a scenario has come to.</summary>
    private readonly record struct Look(int Replications, bool Stops);
}
