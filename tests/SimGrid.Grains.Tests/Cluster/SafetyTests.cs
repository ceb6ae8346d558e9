using System.Net.NetworkInformation;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Databases;
using SimGrid.Storage.Cluster;

namespace SimGrid.Grains.Tests.Cluster;

[Trait("Tier", "Slow")]
public class SafetyTests(SharedPostgres postgres) : Workspace
{
    [Fact]
    public async Task Only_a_client_with_the_clusters_certificate_can_call_a_grain()
    {
        using var cluster = await postgres.Cluster();
        (await SimGrid("certificates", At("ours"))).Expect(0);
        (await SimGrid("certificates", At("theirs"))).Expect(0);
        (await SimGrid("certificates", At("ours"))).Expect(2, "is there already");
        Assert.True(OperatingSystem.IsWindows()
            || File.GetUnixFileMode(At("ours/tls.key")) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
        await cluster.JoinMany(2, 1, "--address", "127.0.0.1", "--tls", At("ours"));
        (await Run(Ols, "--cluster", cluster.Url)).Expect(3, "requires a certificate");
        (await Run(Ols, "--cluster", cluster.Url, "--tls", At("theirs"))).Expect(3, "no worker accepted this client");
        (await Run(Ols, "--cluster", cluster.Url, "--tls", At("ours"))).Expect(0);
        (await cluster.Run("worker")).Expect(3, "requires a certificate");

        // Past the command line's own checks: these clients trust any server, so only the worker can turn them away.
        using var database = new ClusterDatabase(new ClusterAddress(cluster.Url, new("test")), 1, _ => { });
        var worker = new DatabaseMembers(database).Live()[0].Status;
        Assert.Empty(await Call(client => client.UseTls(Trusting("ours"))));
        await Assert.ThrowsAnyAsync<Exception>(() => Call(_ => { }));
        await Assert.ThrowsAnyAsync<Exception>(() => Call(client => client.UseTls(Trusting(null))));
        await Assert.ThrowsAnyAsync<Exception>(() => Call(client => client.UseTls(Trusting("theirs"))));

        Task<string[]> Call(Action<IClientBuilder> secure) =>
            Submission.Call(worker, secure, client => new GrainKey(worker.Silo, 1, "").Grain<IWorkerGrain>(client).Jobs());

        Action<TlsOptions> Trusting(string? folder) => options =>
        {
            options.AllowAnyRemoteCertificate();
            options.OnAuthenticateAsClient = (_, client) => client.TargetHost = "simgrid";
            options.ClientCertificateMode =
                folder is null ? RemoteCertificateMode.NoCertificate : RemoteCertificateMode.RequireCertificate;
            options.LocalCertificate =
                folder is null ? null : X509Certificate2.CreateFromPemFile(At($"{folder}/tls.crt"), At($"{folder}/tls.key"));
        };
    }

    [Fact]
    public async Task A_worker_keeps_to_loopback_reports_its_health_and_refuses_another_build()
    {
        using var cluster = await postgres.Cluster();
        int[] ports = [.. Enumerable.Range(0, 4).Select(_ => Postgres.FreePort())];
        await cluster.Join();
        await cluster.Join(
            1, "--port", $"{ports[0]}", "--gateway-port", $"{ports[1]}", "--health-port", $"{ports[2]}", "--dashboard-port",
            $"{ports[3]}");
        var listeners =
            IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Where(each => ports.Contains(each.Port));
        Assert.Equal(["127.0.0.1", "127.0.0.1", "127.0.0.1", "127.0.0.1"], listeners.Select(each => $"{each.Address}"));
        using var http = new HttpClient(new HttpClientHandler { UseProxy = false });
        var stop = TestContext.Current.CancellationToken;
        await Eventually(async () => (await http.GetAsync($"http://127.0.0.1:{ports[2]}/health", stop)).IsSuccessStatusCode);
        await Eventually(async () => (await http.GetStringAsync($"http://127.0.0.1:{ports[3]}/DashboardCounters", stop))
            .Contains("\"totalActiveHostCount\":1", StringComparison.Ordinal));
        (await cluster.Run("worker", "--port", $"{ports[0]}")).Expect(3, $"cannot listen on 127.0.0.1:{ports[0]}");

        cluster.Query<int>("UPDATE simgrid.workers SET build = '0.0.1+old' RETURNING 1");
        (await cluster.Run("worker")).Expect(3, "runs build 0.0.1+old, and this worker is build");
        (await Run(Ols, "--cluster", cluster.Url)).Expect(3, "runs build 0.0.1+old, and this client is build");

        async Task Eventually(Func<Task<bool>> condition)
        {
            for (var tries = 0; !await condition(); await Task.Delay(200, stop))
            {
                Assert.True(++tries < 150, cluster.Logs);
            }
        }
    }

    [Theory]
    [InlineData("needs --tls DIR", "--address", "127.0.0.1")]
    [InlineData("give one address", "--address", "0.0.0.0", "--insecure")]
    [InlineData("must be a folder with ca.crt", "--tls", "no-such-folder")]
    [InlineData("--port has this port too", "--port", "4000", "--health-port", "4000")]
    public async Task An_unsafe_or_impossible_worker_is_refused_before_it_listens(string phrase, params string[] options) =>
        (await SimGrid(["worker", "--cluster", "postgres://127.0.0.1:1/none", .. options])).Expect(2, phrase);

    [Theory]
    [InlineData("postgres://me:SECRET@127.0.0.1:{0}/db")]
    [InlineData("postgres://me@127.0.0.1:{0}/db?password=SECRET")]
    [InlineData("postgres://me:SECRET@127.0.0.1:{0}/db?sslmode=SECRET&password=SECRET")]
    [InlineData("postgres://me:SECRET/SECRET#@SECRET@127.0.0.1:{0}/db")]
    [InlineData("postgres://me:/SECRET@127.0.0.1:{0}/db")]
    [InlineData("postgress://me:SECRET@127.0.0.1:{0}/db")]
    [InlineData("me:SECRET@127.0.0.1:{0}/db")]
    [InlineData("Host=127.0.0.1;Port={0};Password=SECRET")]
    public async Task No_message_repeats_a_password(string form)
    {
        var url = form.Replace("{0}", $"{Postgres.FreePort()}", StringComparison.Ordinal);
        List<string[]> uses = [["status", "--cluster", url], ["cancel", "x", $"--cluster={url}"], ["list", "--cluster", url]];
        uses.AddRange(url.Contains("://", StringComparison.Ordinal) && !url.Contains("sslmode")
            ? [[url], ["run", url], ["pull", "x", url]] : []);
        foreach (var arguments in uses)
        {
            var outcome = await SimGrid(arguments);
            Assert.InRange(outcome.Code, 2, 3);
            Assert.DoesNotContain("SECRET", outcome.Out + outcome.Error, StringComparison.Ordinal);
        }
    }
}
