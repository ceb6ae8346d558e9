using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Folders;

/// <summary>Finds the failures of scripts, stored in format 1, that came of what SimGrid could not take or do then.</summary>
internal static class FormerFailures
{
    public const string Reason = "they failed on something that SimGrid now takes, such as a missing value or text";

    private static readonly string[] Messages =
    [
        "is not finite", "must be numbers, not text", "unknown part", "has no 'estimate'", "only one end",
        "cannot take a value", "must be a number, a vector, or the parts", "must give values that each have a name",
        "cannot open", "No module named 'simgrid_script'", "BrokenProcessPool",
    ];

    /// <summary>Their replications in a cell, in order.</summary>
    public static List<int> In(ILedgerFits ledger, Cell cell) =>
        [.. ledger.Fits(cell, ReplicationRange.All).Where(fit => IsFormer(fit.Record)).Select(fit => fit.Replication)];

    private static bool IsFormer(FitRecord record) =>
        record is { Status: FitStatus.Failed, Message: { } message }
        && Array.Exists(Messages, part => message.Contains(part, StringComparison.Ordinal));
}
