using System.Net;
using SimGrid.Storage;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;

namespace SimGrid.Grains.Cluster;

/// <summary>Who may join the workers that are there, and what they are told if not.</summary>
internal static class Admission
{
    public static IPEndPoint Endpoint(this WorkerOffer worker) => SiloAddress.FromParsableString(worker.Silo).Endpoint;

    /// <param name="newcomer">"worker" or "client".</param>
    /// <exception cref="StorageException">It cannot work with one of them.</exception>
    public static void Check(IEnumerable<WorkerOffer> present, string newcomer, bool tls)
    {
        foreach (var worker in present)
        {
            if (Refusal(worker, newcomer, tls) is { } refusal)
            {
                throw new StorageException($"refused: the cluster's worker {worker.Endpoint()} on {worker.Host} {refusal}");
            }
        }
    }

    /// <summary>Returns a warning, if the worker is admitted with one.</summary>
    public static string? Check(IReadOnlyList<WorkerOffer> present, WorkerOffer newcomer)
    {
        Check(present, "worker", newcomer.Tls);
        var far = present.FirstOrDefault(each => each.Host != newcomer.Host);
        if (far is not null && IsOnLoopback(newcomer))
        {
            throw new StorageException($"refused: the worker on {far.Host} cannot reach this one on loopback. Give it --address");
        }

        if (present.FirstOrDefault(each => each.Processor != newcomer.Processor) is not { } other)
        {
            return null;
        }

        return $"warning: this worker's processor is {newcomer.Processor} and {other.Host}'s is {other.Processor}, so their "
            + "results can differ in the last digits";
    }

    private static bool IsOnLoopback(WorkerOffer worker) => IPAddress.IsLoopback(worker.Endpoint().Address);

    /// <summary>Why the newcomer cannot work with this worker; null if it can.</summary>
    private static string? Refusal(WorkerOffer worker, string newcomer, bool tls)
    {
        if (worker.Build != Machine.ThisBuild)
        {
            return $"runs build {worker.Build}, and this {newcomer} is build {Machine.ThisBuild}. Two builds need not give the "
                + "same numbers: use the cluster's build, or stop all its workers first";
        }

        if (worker.Tls && !tls)
        {
            return $"requires a certificate: give this {newcomer} the cluster's folder with --tls";
        }

        if (tls && !worker.Tls)
        {
            return $"runs without TLS, and this {newcomer} was given --tls or {Certificates.Variable}";
        }

        if (worker.Host != Machine.This.Name && IsOnLoopback(worker))
        {
            return "listens on loopback, where no other machine can reach it. Start it with --address";
        }

        return null;
    }
}
