using SimGrid.Grains.Cluster;
using SimGrid.Grains.Heads;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Folders;

namespace SimGrid.Grains.Tests.Cluster;

/// <summary>The same history must give the same answers over both stores.</summary>
[Trait("Tier", "Slow")]
public class MembershipTests(SharedPostgres postgres)
{
    private const long Run = 7;

    [Fact]
    public Task A_heads_memory_keeps_the_rules() => AssertRules(new Membership(new MemoryMembers()));

    [Fact]
    public async Task A_database_keeps_the_rules()
    {
        using var cluster = await postgres.Cluster();
        using var database = new ClusterDatabase(new ClusterAddress(cluster.Url, new("test")), 1, _ => { });
        ClusterSchema.Prepare(database);
        await AssertRules(new Membership(new DatabaseMembers(database)));
    }

    [Fact]
    public void A_head_admits_workers_of_its_build_from_any_host()
    {
        var members = new Membership(new MemoryMembers(), head: Worker(1) with { Gateway = 0 });
        var far = Worker(2) with { Host = "far", Processor = "another", Gateway = 0 };
        Assert.Contains("is build old", members.Heartbeat(far with { Build = "old" })!.Refusal, StringComparison.Ordinal);
        Assert.Empty(members.Live());
        var (refusal, warning) = members.Heartbeat(far)!;
        Assert.Null(refusal);
        Assert.Contains("far has another", warning, StringComparison.Ordinal);
    }

    private static async Task AssertRules(Membership members)
    {
        WorkerStatus a = Worker(1), b = Worker(2), c = Worker(3), d = Worker(4);
        Assert.All([a, b, c, d], worker => Assert.Equal(new Admission(null, null), members.Heartbeat(worker)));
        Assert.Null(members.Heartbeat(a));
        Assert.All(
            [Worker(5) with { Build = "old" }, Worker(5) with { Tls = true }, Worker(5) with { Host = "far" }],
            worker => Assert.NotNull(members.Heartbeat(worker)!.Refusal));

        // A worker that is leaving is still a member, but gets no work.
        members.Heartbeat(d with { Gateway = null });
        Assert.Equal([a.Silo, b.Silo, c.Silo, d.Silo], members.Live().Select(worker => worker.Silo));
        Assert.Equal([a.Silo, b.Silo, c.Silo], members.Capacities(Run).Select(each => each.Silo));
        Assert.Empty(members.Capacities(Run + 1));

        var work = new Attempt(Run, c.Silo, "id", "0", First: 5, Last: 9, Methods: [0, 1]);
        members.Begin(work with { Silo = a.Silo });
        members.Begin(work with { Silo = a.Silo, Id = "second" });
        members.Begin(work with { Silo = b.Silo, First = 9, Last = 12 });
        members.Begin(work with { Silo = b.Silo, Id = "ended", Subject = "1" });
        members.EndAttempts(Run, b.Silo, ["ended"]);
        members.Begin(work with { Silo = d.Silo });
        members.Leave(d.Silo);
        Assert.Equal(new CrashRecord(0, false), members.Begin(work));

        await Task.Delay(TimeSpan.FromSeconds(IMemberStore.LeaseSeconds + 0.1));
        Assert.Empty(members.Live());
        Assert.NotNull(members.Heartbeat(c));
        Assert.Equal(2, members.Begin(work).Workers);
        Assert.Equal(1, members.Begin(work with { Last = 8 }).Workers);
        Assert.All(
            [work with { Subject = "1" }, work with { Methods = [2] }, work with { Run = 8 }, work with { First = 1, Last = 4 }],
            other => Assert.Equal(0, members.Begin(other).Workers));

        members.ForgetCrashes(work, keep: 1);
        members.AddCrashingMethod(Run, 1);
        Assert.Equal(new CrashRecord(1, true), members.Begin(work));
        Assert.Equal(new CrashRecord(0, true), members.Begin(work with { Subject = "2" }));
        Assert.Equal(new CrashRecord(1, false), members.Begin(work with { Methods = [0] }));

        // A worker that was only cut off has not crashed.
        members.Heartbeat(a);
        Assert.Equal([c.Silo, a.Silo], members.Live().Select(worker => worker.Silo));
        Assert.Equal(0, members.Begin(work).Workers);
    }

    private static WorkerStatus Worker(int number) => new(
        $"127.0.0.1:{number}@1", "here", Machine.ThisBuild, "usual", Tls: false, Threads: 2, Busy: 0, [Run], Gateway: 100);
}
