using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SimGrid.Grains.Cluster;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Monitoring;
using SimGrid.Grains.Scheduling;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Heads;

/// <summary>
/// Opens a run to workers that have its ticket. Its silo coordinates the study, and holds the membership and the folder's ledger.
/// </summary>
public sealed class Head
{
    // Time for the workers of an earlier head to come back and say which fits they are running.
    private static readonly TimeSpan RejoinTime = TimeSpan.FromSeconds(2.5);

    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(3);

    private readonly IPEndPoint _listening;
    private readonly bool _continues;
    private long _commits;
    private volatile bool _isOver;

    /// <summary>Refuses a ticket or an address that will not do. Nothing is written or opened yet.</summary>
    public Head(HeadSettings settings, Plan plan, StoredStudy study, ResultsFolder folder)
    {
        var home = Path.GetFullPath(folder.Location).TrimEnd(Path.DirectorySeparatorChar);
        var earlier = settings.EarlierTicket(home);
        _continues = earlier is not null;
        _listening = settings.Listening(earlier);
        var address = new IPEndPoint(settings.Advertised, _listening.Port);
        Ticket = Ticket.Issue(settings.TicketFile, study.Layout.Name, home, address, earlier);
        Study = StudyDto.Of(study, plan);
        var digest = SHA256.HashData([.. Encoding.UTF8.GetBytes(Study.Description), .. Study.Scenarios]);
        Run = BinaryPrimitives.ReadInt64BigEndian(digest);
        var silo = SiloAddress.New(address, 0).ToParsableString();
        var self = new WorkerStatus(
            silo, Machine.This.Name, Machine.ThisBuild, Machine.This.Processor, Tls: true, Threads: 0, Busy: 0, [], Gateway: 0);
        Members = new Membership(new MemoryMembers(), self);
    }

    public Ticket Ticket { get; }

    /// <summary>What has happened among the workers, for the user.</summary>
    public ConcurrentQueue<HeadEvent> Events { get; } = new();

    /// <summary>Rises whenever a worker stores a fit, a fold or a checkpoint.</summary>
    public long Commits => Interlocked.Read(ref _commits);

    /// <summary>The same for every head of the same study, so that workers go on with the fits that they are running.</summary>
    internal long Run { get; }

    internal StudyDto Study { get; }

    internal Membership Members { get; }

    /// <summary>Tells workers that come later, or were cut off, that there is no more to do.</summary>
    public void EndTicket() => Ticket.Ended().Write();

    internal IHost BuildSilo(OpenStudies studies, Telemetry telemetry) => Silos.EmptyBuilder()
        .UseOrleans(silo =>
        {
            silo.WithGrains(studies, telemetry).AmongOthers(Ticket.Address, _listening, gatewayPort: 0).UseTls(Ticket.Tls!.Apply);
            silo.Services.AddSingleton(this);
        })
        .Build();

    /// <summary>The silo is listening.</summary>
    internal async Task Open(Dispatcher dispatcher, CancellationToken interruption)
    {
        Ticket.Write();
        var waited = Stopwatch.StartNew();
        while (_continues && waited.Elapsed < RejoinTime && !interruption.IsCancellationRequested)
        {
            await Task.Delay(Supervisor.Period, CancellationToken.None);
            await dispatcher.SetCapacities(Capacities());
        }
    }

    internal List<SiloCapacity> Capacities() => Members.Capacities(Run);

    /// <summary>Sends the workers away. Returns when they have gone, or have had the time to.</summary>
    internal async Task EndStudy()
    {
        _isOver = true;
        EndTicket();
        var waited = Stopwatch.StartNew();
        while (Members.Live().Count > 0 && waited.Elapsed < ShutdownTimeout)
        {
            await Task.Delay(20);
        }
    }

    internal HeartbeatReply Heartbeat(WorkerStatus worker, OpenStudy study)
    {
        var admission = Members.Heartbeat(worker);
        if (admission?.Refusal is { } refusal)
        {
            return new HeartbeatReply([]) { Refusal = refusal };
        }

        if (admission is not null)
        {
            Events.Enqueue(new HeadEvent($"A worker on {worker.Host} joined, with {Wording.Count(worker.Threads, "thread")}."));
        }

        if (admission?.Warning is { } warning)
        {
            Events.Enqueue(new HeadEvent(warning, IsWarning: true));
        }

        var isRunning = !_isOver && !study.Interruption.IsCancellationRequested;
        return new HeartbeatReply(isRunning ? [new RunningStudy(Run, Ticket.Study)] : []) { IsOver = _isOver };
    }

    internal void Leave(string silo, string? fault)
    {
        var host = Members.HostOf(silo);
        Members.Leave(silo);
        if (fault is not null)
        {
            Events.Enqueue(new HeadEvent($"A worker{(host is null ? "" : $" on {host}")} cannot take part: {fault}"));
        }
        else if (host is not null && !_isOver)
        {
            Events.Enqueue(new HeadEvent($"A worker on {host} left."));
        }
    }

    internal void NoteUnreachable(string silo)
    {
        if (Members.HostOf(silo) is { } host)
        {
            Events.Enqueue(new HeadEvent($"A worker on {host} does not answer, so its fits go to others."));
        }
    }

    internal void CountCommit() => Interlocked.Increment(ref _commits);
}

/// <param name="IsWarning">It bears on the results, and not only on who computes them.</param>
public sealed record HeadEvent(string Text, bool IsWarning = false);
