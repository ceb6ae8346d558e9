namespace SimGrid.Scripts.Interpreters;

/// <summary>How long a call may take, and what may end it sooner.</summary>
public readonly record struct TimeLimit(double? Seconds, CancellationToken Cancellation)
{
    /// <summary>The longest that loading a script or a package may take, or preparing a scenario.</summary>
    internal const double LongestLoad = 30 * 60;

    internal static TimeLimit ForLoading(CancellationToken cancellation) => new(LongestLoad, cancellation);
}
