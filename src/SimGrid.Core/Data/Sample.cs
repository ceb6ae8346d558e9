namespace SimGrid.Core;

/// <summary>One replication's data, and the truth that models are scored against and never see.</summary>
/// <param name="Data">What every method is given.</param>
/// <param name="Truth">The true value of each target, under the name that models give it.</param>
public sealed record Sample(DataSet Data, IReadOnlyList<Target> Truth);
