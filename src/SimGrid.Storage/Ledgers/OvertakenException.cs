namespace SimGrid.Storage.Ledgers;

/// <summary>A ledger that was opened at rest has been changed since, so what was read of it may be torn.</summary>
internal sealed class OvertakenException()
    : IOException("a run began and changed the results while they were being read. Give the command again");
