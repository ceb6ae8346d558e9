using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace SimGrid.Grains.Tests.Cluster;

/// <summary>Runs the worker command of each deployment file as a process, with loopback and free ports put in.</summary>
[Trait("Tier", "Slow")]
public class DeploymentTests(SharedPostgres postgres) : Workspace
{
    [Fact]
    public async Task The_workers_of_compose_kubernetes_and_slurm_form_one_cluster_and_leave_on_sigterm()
    {
        using var cluster = await postgres.Cluster();
        (await SimGrid("certificates", At("tls"))).Expect(0);
        var compose = Read("docker-compose.yml")["services"]["worker"];
        var pod = Read("deploy/kubernetes/workers.yaml")["spec"]["template"]["spec"]["containers"][0];
        var environment = new Dictionary<string, string>
        {
            ["SIMGRID_CLUSTER"] = cluster.Url.Replace($":{Postgres.Password}", "", StringComparison.Ordinal),
            ["SIMGRID_TLS"] = At("tls"),
            ["PGPASSWORD"] = Postgres.Password,
        };
        Assert.All(environment.Keys, name => Assert.True(compose["environment"].ContainsKey(name)));
        Assert.All(environment.Keys, name => Assert.Contains((List<object>)pod["env"], each => ((dynamic)each)["name"] == name));
        Assert.Equal((string)((List<object>)pod["args"])[^1], (string)pod["readinessProbe"]["httpGet"]["port"]);

        Write("simgrid", $"#!/bin/sh\nexec '{Child.Program[0]}' '{Child.Program[1]}' \"$@\"\n");
        await Child.Succeed("chmod", "+x", At("simgrid"));
        environment["SLURMD_NODENAME"] = "127.0.0.1";
        environment["SLURM_CPUS_PER_TASK"] = "1";
        environment["PATH"] = $"{Root}:{Environment.GetEnvironmentVariable("PATH")}";
        using Child first = new(environment, Local((List<object>)compose["command"])),
            second = new(environment, Local((List<object>)pod["args"])),
            third = new(environment, Path.Combine(Repository.Root, "deploy/slurm-worker.sh"));
        Child[] workers = [first, second, third];
        await Task.WhenAll(workers.Select(worker => worker.UntilSays("Joined")));
        (await Run(Ols, "--cluster", cluster.Url, "--tls", At("tls"))).Expect(0);
        await Task.WhenAll(workers.Select(worker => worker.Signal("TERM")));
        Assert.All(await Task.WhenAll(workers.Select(worker => worker.End())), outcome => outcome.Expect(0, "leaving"));
    }

    private static dynamic Read(string file) => new DeserializerBuilder().Build()
        .Deserialize(new MergingParser(new Parser(new StringReader(File.ReadAllText(Path.Combine(Repository.Root, file))))))!;

    // The same command, for this machine.
    private static string[] Local(List<object> arguments)
    {
        List<string> command = [.. Child.Program];
        foreach (var argument in arguments)
        {
            if (argument is "auto" or "$(POD_IP)")
            {
                command.Add("127.0.0.1");
            }
            else if (command[^1].EndsWith("port", StringComparison.Ordinal))
            {
                command.Add($"{Postgres.FreePort()}");
            }
            else
            {
                command.Add($"{argument}");
            }
        }

        return [.. command];
    }
}
