using System.Collections.Concurrent;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>
/// How many replications each scenario has. Under a stopping rule that follows from the fits of complete prefixes alone, so
/// it is never stored, and every reader finds the same number however the run went.
/// </summary>
public sealed class Extent(StudyLayout layout, ILedgerFits ledger)
{
    private readonly ConcurrentDictionary<int, (int Look, bool Stops)> _known = [];

    internal StudyLayout Layout => layout;

    /// <summary>Where the scenario stops; or, if that is not yet known, its next look.</summary>
    public int Replications(int scenario)
    {
        if (layout.Until is not { } rule)
        {
            return layout.Replications;
        }

        var (look, stops) = _known.GetValueOrDefault(scenario, (rule.Min, false));
        var cells = layout.Methods.Select((_, method) => layout.Cell(scenario, method)).ToList();
        var series = layout.Methods.Select(method => new MethodSeries(method.IntervalLevel(), [rule.Target])).ToList();
        for (var read = 0; !stops && look < layout.Replications
            && cells.TrueForAll(cell => ledger.Missing(cell, new(read + 1, look)).Count == 0);)
        {
            foreach (var (cell, own) in cells.Zip(series))
            {
                foreach (var fit in ledger.Fits(cell, new(read + 1, look)))
                {
                    own.Add(scenario, fit.Replication, fit.Record);
                }
            }

            (read, stops) = (look, series.TrueForAll(own => IsPrecise(own, rule)));
            look = stops ? look : StoppingRule.NextLook(look, layout.Replications);
        }

        _known[scenario] = (look, stops);
        return look;
    }

    /// <summary>Counts each cell's fits, within its scenario's replications if it is one of the study's.</summary>
    public Dictionary<Cell, Tally> Tallies()
    {
        var tallies = ledger.Tallies(layout.Replications);
        for (var scenario = 0; layout.Until is not null && scenario < layout.Scenarios.Count; scenario++)
        {
            var replications = Replications(scenario);
            foreach (var cell in layout.Methods.Select((_, method) => layout.Cell(scenario, method)).Where(tallies.ContainsKey))
            {
                tallies[cell] = ledger.Count(cell, replications);
            }
        }

        return tallies;
    }

    // A method that never gives the measure has nothing to wait for.
    private static bool IsPrecise(MethodSeries method, StoppingRule rule)
    {
        if (method.Targets.GetValueOrDefault(rule.Target) is not { } series
            || Measures.Of(rule.Target, series).FirstOrDefault(each => each.Name == rule.Metric) is not { } measure
            || measure.RowsOf(series) is not { Count: > 0 } rows)
        {
            return true;
        }

        // A share of 0 or 1 has an error of 0 by luck, so it is judged with two of each outcome added (Agresti and Coull 1998).
        var statistic = measure.Of(series, rows);
        var share = ((statistic.Value * rows.Count) + 2) / (rows.Count + 4) ?? double.NaN;
        return (statistic.IsShare ? Math.Sqrt(share * (1 - share) / rows.Count) : statistic.Mcse) <= rule.Mcse;
    }
}
