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
            var refusal = worker.Build != Machine.ThisBuild
                ? $"runs build {worker.Build}, and this {newcomer} is build {Machine.ThisBuild}. Two builds need not give the "
                    + "same numbers: use the cluster's build, or stop all its workers first"
                : worker.Tls && !tls ? $"requires a certificate: give this {newcomer} the cluster's folder with --tls"
                : tls && !worker.Tls ? $"runs without TLS, and this {newcomer} was given --tls or {Certificates.Variable}"
                : worker.Host != Machine.This.Name && IPAddress.IsLoopback(worker.Endpoint().Address)
                    ? "listens on loopback, where no other machine can reach it. Start it with --address"
                : null;
            if (refusal is not null)
            {
                throw new StorageException($"refused: the cluster's worker {worker.Endpoint()} on {worker.Host} {refusal}");
            }
        }
    }

    /// <summary>Returns a warning, if the worker is admitted with one.</summary>
    public static string? Check(IReadOnlyList<WorkerOffer> present, WorkerOffer newcomer)
    {
        Check(present, "worker", newcomer.Tls);
        return IPAddress.IsLoopback(newcomer.Endpoint().Address)
            && present.FirstOrDefault(each => each.Host != newcomer.Host) is { } far
            ? throw new StorageException(
                $"refused: the worker on {far.Host} cannot reach this one on loopback. Give it --address")
            : present.FirstOrDefault(each => each.Processor != newcomer.Processor) is { } other
                ? $"warning: this worker's processor is {newcomer.Processor} and {other.Host}'s is {other.Processor}, so their "
                    + "results can differ in the last digits"
                : null;
    }
}
