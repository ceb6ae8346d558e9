using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using SimGrid.Grains.Cluster;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Inputs.Messages;
using SimGrid.Storage;
using SimGrid.Storage.Cluster;

namespace SimGrid.Grains.Databases;

/// <summary>Asks a cluster's workers, as an Orleans client, to start a study that is stored in its database.</summary>
public sealed class Submission(ClusterDatabase database, Certificates? tls)
{
    // Long enough for a worker that has died to stop looking alive.
    private static readonly TimeSpan RecheckAfter = TimeSpan.FromSeconds(3.5);

    private readonly Membership _members = new(new DatabaseMembers(database));

    /// <summary>Refuses early a client that the workers would not accept.</summary>
    public void Check() => Admission.CheckClient(_members.Ready(), tls is not null);

    /// <summary>False if there is no worker now. The study then starts when one joins.</summary>
    public async Task<bool> Start(ClusterStudy study)
    {
        var asked = _members.Ready();
        var refusals = new List<string>();
        foreach (var worker in asked)
        {
            if (await Ask(worker, study) is not { } reply)
            {
                continue;
            }

            if (reply.Refusal is null)
            {
                return true;
            }

            refusals.Add(reply.Refusal);
        }

        if (refusals.Count > 0)
        {
            throw new InputException(new Place(database.Address.ToString()), $"no worker can run the study: {refusals[0]}");
        }

        await Task.Delay(asked.Count > 0 ? RecheckAfter : TimeSpan.Zero);
        var stillThere = _members.Ready().IntersectBy(asked.Select(worker => worker.Silo), worker => worker.Silo);
        if (stillThere.FirstOrDefault() is { } unreachable)
        {
            throw new StorageException(
                $"no worker accepted this client. Check that it can reach the gateway at {Gateway(unreachable)}"
                + (tls is null ? "" : ", and that its certificates are the cluster's"));
        }

        new ClusterStudies(database).Start(study.Run);
        return false;
    }

    /// <summary>Makes one call through a worker's gateway.</summary>
    internal static async Task<T> Call<T>(WorkerStatus worker, Action<IClientBuilder> secure, Func<IClusterClient, Task<T>> call)
    {
        var builder = Silos.EmptyBuilder().UseOrleansClient(client =>
        {
            client.UseStaticClustering(Gateway(worker));
            client.Configure<ClusterOptions>(Silos.NameCluster);
            client.UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            secure(client);
        });
        using var host = builder.Build();
        await host.StartAsync();
        try
        {
            return await call(host.Services.GetRequiredService<IClusterClient>());
        }
        finally
        {
            await host.StopAsync(new CancellationToken(canceled: true)).EndsWithin(Calls.LongestWait);
        }
    }

    private static IPEndPoint Gateway(WorkerStatus worker) => new(Admission.Endpoint(worker).Address, worker.Gateway!.Value);

    private static async Task<SubmissionReply> AwaitReply(IClusterClient client, WorkerStatus worker, ClusterStudy study)
    {
        var grain = new GrainKey(worker.Silo, study.Run, "").Grain<ISubmissionGrain>(client);
        while (true)
        {
            // A worker that is still planning gives none.
            if (await grain.Submit(study.Name) is { } reply)
            {
                return reply;
            }
        }
    }

    private void Secure(IClientBuilder client)
    {
        if (tls is not null)
        {
            client.UseTls(tls.Apply);
        }
    }

    // Null if the worker cannot be reached.
    private async Task<SubmissionReply?> Ask(WorkerStatus worker, ClusterStudy study)
    {
        try
        {
            return await Call(worker, Secure, client => AwaitReply(client, worker, study));
        }
        catch (Exception error) when (error is OrleansException or TimeoutException or IOException or OperationCanceledException)
        {
            return null;
        }
    }
}
