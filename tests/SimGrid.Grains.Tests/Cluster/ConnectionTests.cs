using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace SimGrid.Grains.Tests.Cluster;

/// <summary>The ways to a database that psql accepts, and those that it refuses.</summary>
[Trait("Tier", "Slow")]
public class ConnectionTests(SharedPostgres postgres) : Workspace
{
    private const string Distrusted = "the server's certificate is not for this host, or the root certificate did not sign it";

    [Fact]
    public async Task A_server_is_verified_wherever_psql_would_verify_it()
    {
        SharedPostgres.Require();
        await using var server = await Postgres.Create();
        var url = server.NewDatabase();
        (await Status(url + "?channel_binding=require")).Expect(3, "SCRAM-SHA-256-PLUS");
        var ours = await ServeTls(server, url);
        using var other = SelfSigned();
        var theirs = Write("other.crt", other.ExportCertificatePem());
        var byName = url.Replace("127.0.0.1", "localhost", StringComparison.Ordinal);

        (await Status($"{url}?sslmode=require&channel_binding=require")).Expect(0);
        (await Status($"{url}?sslmode=require&sslrootcert={ours}")).Expect(0);
        (await Status($"{url}?sslmode=require&sslrootcert={theirs}")).Expect(3, Distrusted);
        (await Status($"{url}?sslmode=require&sslrootcert={theirs}x")).Expect(2, "does not exist");
        (await StatusWith(url, "PGSSLMODE=require", $"PGSSLROOTCERT={theirs}")).Expect(3, Distrusted);
        (await StatusWith(url, "PGSSLMODE=verify-full", $"PGSSLROOTCERT={ours}")).Expect(3, Distrusted);
        (await StatusWith(byName, "PGSSLMODE=verify-full", $"PGSSLROOTCERT={ours}")).Expect(0);
        (await StatusWith(byName, "PGSSLMODE=verify-full")).Expect(3, Distrusted);
        (await StatusWith(url, "PGSSLMODE=verify")).Expect(2, "PGSSLMODE: this is no valid sslmode");

        File.Copy(theirs, Path.Combine(Directory.CreateDirectory(At(".postgresql")).FullName, "root.crt"));
        (await StatusWith(url + "?sslmode=require", $"HOME={Root}")).Expect(3, Distrusted);
    }

    [Fact]
    public async Task A_url_may_name_a_socket_several_hosts_and_the_kind_of_session()
    {
        var server = await postgres.Server();
        var url = server.NewDatabase();
        var host = $"127.0.0.1:{server.Port}";
        (await Status(server.BySocket(url))).Expect(0, "0 workers");
        (await Status(url.Replace("127.0.0.1", Uri.EscapeDataString(server.Folder), StringComparison.Ordinal))).Expect(0);
        (await Status(url + "?connect_timeout=3&target_session_attrs=read-write")).Expect(0);
        (await Status(url + "?target_session_attrs=standby")).Expect(3, "host");
        (await Status(url + "?connect_timeout=soon")).Expect(2, "the URL's connect_timeout is not valid");

        var several = url.Replace(host, $"127.0.0.1:{Postgres.FreePort()},{host}", StringComparison.Ordinal);
        await RunThrough(several + "?target_session_attrs=primary");
    }

    [Fact]
    public async Task The_owner_of_a_ready_made_schema_needs_no_other_right()
    {
        var server = await postgres.Server();
        var url = server.NewDatabase();
        server.Query(url, $"CREATE ROLE guest LOGIN PASSWORD '{Postgres.Password}'; CREATE SCHEMA simgrid AUTHORIZATION guest");
        await RunThrough(url.Replace("//simgrid:", "//guest:", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_pooler_may_give_each_transaction_another_session()
    {
        var program = Tools.Require("pgbouncer");
        var server = await postgres.Server();
        var port = Postgres.FreePort();
        var users = Path.Combine(server.Folder, "users");
        var settings = Path.Combine(server.Folder, "pooler.ini");
        File.WriteAllText(users, $"\"simgrid\" \"{Postgres.Password}\"\n");
        File.WriteAllText(settings, $"""
            [databases]
            * = host=127.0.0.1 port={server.Port}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = {users}
            pool_mode = transaction
            default_pool_size = 2
            server_round_robin = 1
            """);
        using var pooler = new Child(Postgres.Unprivileged(program, settings));
        await pooler.UntilSays("process up");
        await RunThrough(server.NewDatabase().Replace($":{server.Port}/", $":{port}/", StringComparison.Ordinal));
    }

    private static Task<Outcome> StatusWith(string url, params string[] variables) =>
        Child.Run(["env", .. variables, .. Child.Program, "status", "--cluster", url]);

    private static X509Certificate2 SelfSigned()
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    // Returns the file of the server's certificate, which is for the name localhost alone.
    private static async Task<string> ServeTls(Postgres server, string url)
    {
        using var certificate = SelfSigned();
        using var key = certificate.GetRSAPrivateKey()!;
        var file = Path.Combine(server.Folder, "data/server.crt");
        const string Write = "umask 077 && printf '%s\\n' \"$1\" > \"$0\"";
        await Child.Succeed(Postgres.Unprivileged("sh", "-c", Write, file, certificate.ExportCertificatePem()));
        var keyFile = Path.ChangeExtension(file, "key");
        await Child.Succeed(Postgres.Unprivileged("sh", "-c", Write, keyFile, key.ExportRSAPrivateKeyPem()));
        server.Query(url, "ALTER SYSTEM SET ssl = on");
        await server.Stop(crash: false);
        await server.Start();
        return file;
    }

    private Task<Outcome> Status(string url) => SimGrid("status", "--cluster", url);

    private async Task RunThrough(string url)
    {
        using var worker = Child.SimGrid("worker", "--cluster", url);
        (await Run(Ols, "--cluster", url, "--replications", "2000")).Expect(0, "4,000 done, 0 failed");
    }
}
