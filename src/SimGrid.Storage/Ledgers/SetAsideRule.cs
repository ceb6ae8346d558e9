using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>What a method's first fits in a scenario say of the rest.</summary>
public enum SetAsideDecision
{
    /// <summary>Some have yet to run, and none has succeeded. No later fit may be stored meanwhile.</summary>
    Undecided,

    GoesOn,

    /// <summary>They all failed alike, and the method has no success in the scenario.</summary>
    SetAside,
}

/// <summary>
/// Finds the methods that are set aside. That follows from the fits alone, so it is never stored, and it ends when they
/// are forgotten or the script changes.
/// </summary>
public sealed class SetAsideRule(StudyLayout layout, ILedgerFits ledger)
{
    public const int Replications = 20;

    public SetAsideDecision Of(Cell cell)
    {
        var first = ledger.Count(cell, Replications);
        if (first.Ok > 0)
        {
            return SetAsideDecision.GoesOn;
        }

        if (first.Stored < Replications)
        {
            return SetAsideDecision.Undecided;
        }

        // After --keep-going there may be later fits.
        if (ledger.Count(cell, layout.Replications).Ok > 0)
        {
            return SetAsideDecision.GoesOn;
        }

        var forms = Gists(cell).Select(TroubleText.Form).Distinct();
        return forms.Count() == 1 ? SetAsideDecision.SetAside : SetAsideDecision.GoesOn;
    }

    /// <summary>What the first fits of a cell that is set aside all say.</summary>
    public string Error(Cell cell) => Gists(cell).DefaultIfEmpty("").Aggregate(TroubleText.Common);

    private IEnumerable<string> Gists(Cell cell) =>
        ledger.Fits(cell, new ReplicationRange(1, Replications)).Select(fit => TroubleText.Gist(fit.Record.Message ?? ""));
}
