using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Hosting;
using Orleans.Connections.Security;
using SimGrid.Grains.Cluster;
using SimGrid.Grains.Heads;
using SimGrid.Grains.Hosting;
using SimGrid.Storage;

namespace SimGrid.Grains.Tests.Heads;

[Trait("Tier", "Slow")]
public class TicketTests : Workspace
{
    private const string OnFile = """
        name: secret
        data: { file: rows.csv, response: y, covariates: [x] }
        replications: 3
        methods: { ols: { model: ols } }
        """;

    [Fact]
    public async Task Workers_give_the_bytes_of_a_local_run_in_each_kind_of_search()
    {
        Tools.Require("Rscript");
        using var testbed = new Testbed();
        testbed.Write("m.R", SearchStudy.Script(testbed.At("log")));
        var study = testbed.Write("study.yaml", SearchStudy.Yaml);
        var head = await testbed.Head(study);
        testbed.JoinHead(threads: 2, "--allow-code");
        testbed.JoinHead(threads: 1, "--allow-code");
        (await head.End()).Expect(0, "8 done");
        await testbed.CompareWithLocalRun(study, testbed.At("out"));
    }

    [Fact]
    public async Task Only_a_holder_of_the_ticket_gets_a_grain_call_and_a_stale_one_is_told()
    {
        using var testbed = new Testbed();
        testbed.Write("rows.csv", "x,y\n1,2\n2,5\n3,5\n4,9\n");
        var study = testbed.Write("study.yaml", OnFile);
        var head = await testbed.Head(study);
        var file = testbed.At("ticket");
        Assert.True(OperatingSystem.IsWindows()
            || File.GetUnixFileMode(file) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
        File.Copy(file, At("copy"));

        // These silos trust any head, so only the head can turn them away.
        var ticket = Ticket.ReadValid(file);
        var stranger = Ticket.Issue(At("stranger"), "secret", "", ticket.Address, earlier: null);
        stranger.Write();
        Assert.True(await IsAnswered(ticket, silo => silo.UseTls(Trusting(file))));
        Assert.DoesNotContain(true, await Task.WhenAll(
            IsAnswered(ticket, _ => { }), IsAnswered(ticket, silo => silo.UseTls(Trusting(stranger.File)))));
        (await SimGrid("worker", "--join", stranger.File)).Expect(2, "this ticket is stale", "is not its head");
        (await SimGrid("run", study, "--out", Out, "--listen", "127.0.0.1", "--ticket", file))
            .Expect(2, "the running study 'secret' has this ticket");

        // The files come from the head.
        File.Delete(testbed.At("rows.csv"));
        (await testbed.JoinHead().End()).Expect(0, "Joined", "The study has ended");
        (await head.End()).Expect(0, "joined, with 1 thread", "3 done");
        (await SimGrid("worker", "--join", file)).Expect(2, "this ticket is stale: the study 'secret' has ended");
        (await SimGrid("worker", "--join", At("copy"), "--leave-when-idle", "1")).Expect(2, "no head has answered", "stale");
    }

    [Fact]
    public async Task A_damaged_ticket_is_named_and_no_other_file_is_written_over()
    {
        Ticket.Issue(At("ticket"), "study", "", new IPEndPoint(IPAddress.Loopback, 1), earlier: null).Write();
        var whole = File.ReadAllText(At("ticket"));
        var key = JsonNode.Parse(whole)!["certificates"]!["key"]!.ToJsonString();
        string[] damaged =
        [
            "", "[]", "null", Ols, whole[..(whole.Length / 2)], whole.Replace("127.0.0.1", "somewhere"),
            whole.Replace(key, "null"), whole.Replace("MII", "AAA"),
            whole.Replace(key, JsonValue.Create(Certificates.Generate().Key).ToJsonString()),
        ];
        foreach (var text in damaged)
        {
            (await SimGrid("worker", "--join", Write("damaged", text))).Expect(2, "damaged: this is no ticket, or it is damaged");
        }

        (await SimGrid("worker", "--join", At("none"))).Expect(2, "there is no such ticket");
        (await Run(Ols, "--listen", "127.0.0.1", "--ticket", At("study.yaml"))).Expect(2, "is not written over");
        Assert.Equal(Ols, File.ReadAllText(At("study.yaml")));
    }

    [Fact]
    public async Task A_fit_in_hand_outlives_its_head_and_a_worker_leaves_after_its_wait()
    {
        const string Study = "{ name: long, replications: 1, data: { generator: linear }, methods: { m: { script: m.R } } }";
        Tools.Require("Rscript");
        using var testbed = new Testbed();
        testbed.Write("m.R", $$"""
            fit <- function(data, params) {
              cat("began\n", file = "{{At("calls")}}", append = TRUE)
              while (!file.exists("{{At("go")}}")) Sys.sleep(0.1)
              list(slope = 1)
            }
            """);
        var study = testbed.Write("study.yaml", Study);
        var first = await testbed.Head(study);
        var worker = testbed.JoinHead();
        await worker.Until(() => Task.FromResult(File.Exists(At("calls"))));
        var impatient = testbed.JoinHead(1, "--leave-when-idle", "3");
        await impatient.UntilSays("Joined");
        await first.Kill();
        (await impatient.End()).Expect(0, "With no study to run for 3 s");

        var second = await testbed.Head(study);
        await worker.UntilSays("The head is back");
        Assert.Single(File.ReadAllLines(At("calls")));
        Write("go", "");
        (await second.End()).Expect(0, "1 done");
        (await worker.End()).Expect(0, "The study has ended");
    }

    [Fact]
    public async Task A_fit_that_kills_workers_is_recorded_as_failed_by_ticket_too()
    {
        const string Study =
            "{ name: deadly, replications: 1, data: { generator: linear }, methods: { nap: { model: nap, kills_above: -99 } } }";
        using var testbed = new Testbed();
        var head = await testbed.Head(testbed.Write("study.yaml", Study));
        Child[] workers = [testbed.JoinHead(), testbed.JoinHead(), testbed.JoinHead()];
        (await head.End()).Expect(1, "does not answer", "killed its process 3 times");
        var codes = (await Task.WhenAll(workers.Select(worker => worker.End()))).Select(outcome => outcome.Code);
        Assert.Equal([0, 137, 137], codes.Order());
    }

    [Theory]
    [InlineData("from 1 to", "--workers", "0")]
    [InlineData("give HOST or HOST:PORT", "--listen", "127.0.0.1:99999")]
    [InlineData("give HOST or HOST:PORT", "--listen", "127.0.0.1:x")]
    [InlineData("does not go with --cluster", "--slurm", "2", "--cluster", "postgres://127.0.0.1:1/none")]
    [InlineData("this needs --slurm", "--sbatch", "--time=1")]
    [InlineData("a quote is not closed", "--slurm", "2", "--sbatch", "--comment='a")]
    [InlineData("leave out '--array=1-4'", "--slurm", "2", "--sbatch", "-c 2 --array=1-4")]
    public async Task An_impossible_head_is_refused_before_its_folder_is_made(string phrase, params string[] options)
    {
        (await Run(Ols, options)).Expect(2, phrase);
        Assert.False(Directory.Exists(Out));
    }

    private static Action<TlsOptions> Trusting(string ticket) => options =>
    {
        var texts = JsonNode.Parse(File.ReadAllText(ticket))!["certificates"]!;
        options.AllowAnyRemoteCertificate();
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = "simgrid";
        options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.LocalCertificate = X509Certificate2.CreateFromPem((string)texts["certificate"]!, (string)texts["key"]!);
    };

    private static async Task<bool> IsAnswered(Ticket ticket, Action<ISiloBuilder> secure)
    {
        var own = new IPEndPoint(IPAddress.Loopback, Postgres.FreePort());
        using var host = Silos.EmptyBuilder()
            .UseOrleans(silo => secure(silo.WithGrains(new OpenStudies(), telemetry: null).AmongOthers(own, own, gatewayPort: 0)))
            .Build();
        await host.StartAsync();
        var link = new HeadLink(ticket, host.Services, _ => { });
        var answers = await Task.Run(() => Enumerable.Range(0, 3).Any(_ => Ask(link)));
        await host.StopAsync(new CancellationToken(canceled: true));
        return answers;
    }

    private static bool Ask(HeadLink link)
    {
        try
        {
            link.Try(head => head.Study(0));
            return true;
        }
        catch (StorageException)
        {
            return false;
        }
    }
}
