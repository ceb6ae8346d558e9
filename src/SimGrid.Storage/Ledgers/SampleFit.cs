using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>A fit that was made elsewhere or earlier, to be repeated here as a check.</summary>
public sealed record SampleFit(int Scenario, int Method, int Replication, FitRecord Record)
{
    /// <summary>How many are repeated to compare versions.</summary>
    public const int Few = 3;

    /// <summary>The first successes of a method, from as many of the wanted cells as will give so many.</summary>
    public static List<SampleFit> Of(StudyLayout layout, ILedgerFits ledger, int method, Predicate<Cell> isWanted, int count)
    {
        var tallies = ledger.Tallies(layout.Replications);
        var scenarios = Enumerable.Range(0, layout.Scenarios.Count).Where(HasSuccess).Take(count);
        var ranked = scenarios.SelectMany(scenario => Successes(scenario).Take(count).Index());
        return [.. ranked.OrderBy(each => each.Index).Select(each => each.Item).Take(count)];

        bool HasSuccess(int scenario) =>
            layout.Cell(scenario, method) is var cell && isWanted(cell) && tallies.GetValueOrDefault(cell).Ok > 0;

        IEnumerable<SampleFit> Successes(int scenario) =>
            from fit in ledger.Fits(layout.Cell(scenario, method), new ReplicationRange(1, layout.Replications))
            where fit.Record.Status == FitStatus.Ok
            select new SampleFit(scenario, method, fit.Replication, fit.Record);
    }

    public static SampleFit Decode(int scenario, int method, int replication, FitStatus status, byte[] result) =>
        new(scenario, method, replication, new FitDecoder().Decode(status, result));

    /// <summary>Says what differs, as in "'slope' in the fit of ols (n=50, replication 1)". Null if the bits agree.</summary>
    public string? DifferenceHere(Plan plan, CancellationToken cancellation)
    {
        var difference = FitComparison.Exact.LastingDifference(Record, Repeat(), Repeat);
        return difference is null ? null : Describe(difference, plan.Layout);

        FitRecord Repeat() => new FitRunner(plan, Scenario, new FitStore()).Run(Method, Replication, cancellation);
    }

    public string Describe(string difference, StudyLayout layout) =>
        $"{difference} in the fit of {layout.Methods[Method].Label} ({layout.Label(Scenario)}, replication {Replication})";
}
