using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using YamlDotNet.Serialization;

namespace SimGrid.Grains.Tests.Cluster;

/// <summary>Runs the worker command of each deployment file as a process, with loopback and free ports put in.</summary>
[Trait("Tier", "Slow")]
public partial class DeploymentTests(SharedPostgres postgres) : ScriptWorkspace
{
    [Fact]
    public async Task Compose_builds_its_image_once_with_the_packages_asked_for_and_allows_no_code_unless_asked()
    {
        var services = await Compose("SIMGRID_PACKAGES=r-base-core python3");
        var own = services.Select(service => service.Value!).Where(service => $"{service["image"]}" == "simgrid").ToList();
        Assert.Equal(3, own.Count);
        var builder = Assert.Single(own, service => service["build"] is not null);
        Assert.Equal("r-base-core python3", $"{builder["build"]!["args"]!["PACKAGES"]}");
        Assert.Contains("--allow-code=false", Words(services["worker"]!["command"]));
        Assert.Contains(Pod()["env"]!.AsArray(), each => $"{each!["name"]}={each["value"]}" == "SIMGRID_ALLOW_CODE=false");
    }

    [Fact]
    public async Task The_workers_of_compose_kubernetes_and_slurm_run_scripts_in_one_cluster_and_leave_on_sigterm()
    {
        var compose = (await Compose("SIMGRID_ALLOW_CODE=true"))["worker"]!;
        var pod = Pod();
        using var cluster = await postgres.Cluster();
        (await SimGrid("certificates", At("tls"))).Expect(0);
        var environment = new Dictionary<string, string>
        {
            ["SIMGRID_CLUSTER"] = cluster.Url.Replace($":{Postgres.Password}", "", StringComparison.Ordinal),
            ["SIMGRID_TLS"] = At("tls"),
            ["PGPASSWORD"] = Postgres.Password,
        };
        Assert.All(environment.Keys, name => Assert.NotNull(compose["environment"]![name]));
        Assert.All(environment.Keys, name => Assert.Contains(pod["env"]!.AsArray(), each => $"{each!["name"]}" == name));
        Assert.Contains($"--health-port={pod["readinessProbe"]!["httpGet"]!["port"]}", Words(pod["args"]));

        Write("simgrid", $"#!/bin/sh\nexec '{Child.Program[0]}' '{Child.Program[1]}' \"$@\"\n");
        await Child.Succeed("chmod", "+x", At("simgrid"));
        environment["SLURMD_NODENAME"] = "127.0.0.1";
        environment["SLURM_CPUS_PER_TASK"] = "1";
        environment["PATH"] = $"{Root}:{Environment.GetEnvironmentVariable("PATH")}";
        using var ofCompose = new Child(environment, Local(compose["command"]));
        using var ofKubernetes = new Child(environment, Local(pod["args"]));
        using var ofSlurm = new Child(environment, Path.Combine(Repository.Root, "deploy/slurm-worker.sh"), "--allow-code");
        Child[] workers = [ofCompose, ofKubernetes, ofSlurm];
        await Task.WhenAll(workers.Select(worker => worker.UntilSays("Joined")));

        var endless = Study("R", LmInR, replications: 1_000_000);
        (await Run(endless, "--cluster", cluster.Url, "--tls", At("tls"), "--detach")).Expect(0);
        await cluster.Until("SELECT count(*) = 3 FROM simgrid.workers WHERE busy > 0");
        await cluster.Until("SELECT count(*) > 0 FROM simgrid.fits WHERE status = 0");
        await Task.WhenAll(workers.Select(worker => worker.Signal("TERM")));
        Assert.All(await Task.WhenAll(workers.Select(worker => worker.End())), outcome => outcome.Expect(0, "leaving"));
    }

    private static async Task<JsonObject> Compose(string variable)
    {
        var file = Path.Combine(Repository.Root, "docker-compose.yml");
        string[] compose = [Tools.Require("docker-compose"), "--file", file, "--profile", "client"];
        var json = await Child.Succeed(["env", "POSTGRES_PASSWORD=x", variable, .. compose, "config", "--format", "json"]);
        return JsonNode.Parse(json)!["services"]!.AsObject();
    }

    private static JsonNode Pod()
    {
        var file = Path.Combine(Repository.Root, "deploy/kubernetes/workers.yaml");
        var yaml = new Deserializer().Deserialize(File.ReadAllText(file));
        var json = new SerializerBuilder().JsonCompatible().Build().Serialize(yaml);
        return JsonNode.Parse(json)!["spec"]!["template"]!["spec"]!["containers"]![0]!;
    }

    private static string[] Words(JsonNode? list) => [.. list!.AsArray().Select(word => $"{word}")];

    // The same command, for this machine.
    private static string[] Local(JsonNode? arguments) =>
    [
        .. Child.Program,
        .. Words(arguments).Select(word => Port().Replace(word, _ => $"{Postgres.FreePort()}")
            .Replace("$(SIMGRID_ALLOW_CODE)", "true", StringComparison.Ordinal)
            .Replace("$(POD_IP)", "127.0.0.1", StringComparison.Ordinal)
            .Replace("=auto", "=127.0.0.1", StringComparison.Ordinal)),
    ];

    [GeneratedRegex(@"(?<=port=)\d+")]
    private static partial Regex Port();
}
