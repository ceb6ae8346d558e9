using SimGrid.Storage.Cluster;

namespace SimGrid.Grains.Cluster;

/// <param name="Workers">How many workers were dropped while they ran some of the same fits.</param>
/// <param name="HasCrashingMethod">A fit of one of the methods has been recorded as failed for crashing its process.</param>
[GenerateSerializer, Immutable]
public sealed record CrashRecord(int Workers, bool HasCrashingMethod);

/// <summary>A worker's calls to the <see cref="Membership"/> about its work. They wait for a hub that is away.</summary>
internal interface IAttempts
{
    /// <summary>Records that the work has begun. If its worker dies, the attempt stays and counts as a crash.</summary>
    CrashRecord Begin(Attempt attempt);

    /// <summary>Forgets all but <paramref name="keep"/> of the crashes in work that has since got further.</summary>
    void ForgetCrashes(Attempt attempt, int keep);

    void AddCrashingMethod(long run, int method);
}
