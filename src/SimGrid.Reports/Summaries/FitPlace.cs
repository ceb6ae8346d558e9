namespace SimGrid.Reports.Summaries;

/// <summary>Which fit of a result set is meant.</summary>
public readonly record struct FitPlace(int Scenario, int Method, int Replication);
