using SimGrid.Core;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Testing;

public static class Plans
{
    /// <summary>The data that a scenario's methods are given in a replication.</summary>
    public static Sample Sample(this Plan plan, int scenario, int replication) =>
        new FitRunner(plan, scenario, new FitStore()).Export(replication).Table
        ?? throw new InvalidOperationException("The generator failed.");
}
