using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>What a method's first fits in a scenario say of the rest.</summary>
public enum Standing
{
    /// <summary>Some have yet to run, and none has succeeded. No later fit may be stored meanwhile.</summary>
    OnProbation,

    GoesOn,

    /// <summary>They all failed alike, and the method has no success in the scenario.</summary>
    Hopeless,
}

/// <summary>
/// Finds the methods that are set aside. That follows from the fits alone, so it is never stored, and it ends when they
/// are forgotten or the script changes.
/// </summary>
public sealed class Probation(StudyLayout layout, ILedgerFits ledger)
{
    public const int Replications = 20;

    public Standing Of(Cell cell)
    {
        var first = ledger.Count(cell, Replications);
        if (first.Ok > 0)
        {
            return Standing.GoesOn;
        }

        if (first.Stored < Replications)
        {
            return Standing.OnProbation;
        }

        // After --keep-going there may be later fits.
        if (ledger.Count(cell, layout.Replications).Ok > 0)
        {
            return Standing.GoesOn;
        }

        var forms = Gists(cell).Select(TroubleText.Form).Distinct();
        return forms.Count() == 1 ? Standing.Hopeless : Standing.GoesOn;
    }

    /// <summary>What the first fits of a hopeless cell all say.</summary>
    public string Error(Cell cell) => Gists(cell).DefaultIfEmpty("").Aggregate(TroubleText.Common);

    private IEnumerable<string> Gists(Cell cell) =>
        ledger.Fits(cell, new ReplicationRange(1, Replications)).Select(fit => TroubleText.Gist(fit.Record.Message ?? ""));
}
