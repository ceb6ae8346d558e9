using System.Net;

namespace SimGrid.Grains.Tests.Cluster;

/// <summary>What an administrator does to a database under running workers.</summary>
[Trait("Tier", "Slow")]
public class DatabaseLifeTests(SharedPostgres postgres) : Workspace
{
    private const string OnFile = """
        name: NAME
        data: { file: rows.csv, response: y, covariates: [x] }
        replications: 3
        methods: { ols: { model: ols } }
        """;

    [Fact]
    public async Task A_study_is_deleted_whole_and_alone_and_a_worker_outlives_its_row_and_the_schema()
    {
        using var cluster = await postgres.Cluster();
        Write("rows.csv", "x,y\n1,2\n2,5\n3,5\n4,9\n");
        (await Submit("one", "--detach")).Expect(0);
        (await Delete("one", "--yes")).Expect(2, "the study is running");
        await cluster.Join();
        (await Submit("one")).Expect(0);
        (await Submit("two")).Expect(0);

        (await Delete("one")).Expect(2, "this would delete 3 fits");
        (await Delete("one", "--yes")).Expect(0, "Deleted one and its 3 fits");
        Assert.Equal([1, 1, 3, 1], Counts("studies", "cells", "fits", "inputs"));
        (await Delete("two", "--yes")).Expect(0);
        Assert.Equal([0, 0, 0, 0, 0], Counts("studies", "cells", "fits", "inputs", "notes"));

        cluster.Server.Query(cluster.Url, "DELETE FROM simgrid.workers");
        (await Submit("three")).Expect(0, "3 done");
        cluster.Server.Query(cluster.Url, "DROP SCHEMA simgrid CASCADE");
        (await Submit("four")).Expect(0, "3 done");

        Task<Outcome> Submit(string name, params string[] options) => SimGrid(
            ["run", Write("study.yaml", OnFile.Replace("NAME", name)), "--out", At(name), "--cluster", cluster.Url, .. options]);

        Task<Outcome> Delete(params string[] arguments) => SimGrid(["delete", .. arguments, "--cluster", cluster.Url]);

        long[] Counts(params string[] tables) =>
            [.. tables.Select(each => cluster.Query<long>($"SELECT count(*) FROM simgrid.{each}"))];
    }

    [Fact]
    public async Task A_statement_that_times_out_is_sent_again()
    {
        using var cluster = await postgres.Cluster();
        var name = cluster.Url.Split('/')[^1];
        (await SimGrid("status", "--cluster", cluster.Url)).Expect(0);
        cluster.Server.Query(cluster.Url, $"""
            ALTER DATABASE {name} SET statement_timeout = '2s';
            CREATE SEQUENCE tries;
            CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS
                $$ BEGIN IF nextval('tries') <= 2 THEN PERFORM pg_sleep(60); END IF; RETURN NULL; END $$;
            CREATE TRIGGER slow BEFORE INSERT ON simgrid.fits EXECUTE FUNCTION dawdle()
            """);
        var worker = await cluster.Join();
        (await Run(Ols, "--cluster", cluster.Url)).Expect(0, "40 done");
        Assert.Contains("statement timeout", worker.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task While_the_database_is_down_a_worker_says_it_is_unwell_and_leaves_when_idle()
    {
        SharedPostgres.Require();
        await using var server = await Postgres.Create();
        using var cluster = new TestCluster(server);
        var port = Postgres.FreePort();
        var worker = await cluster.Join(1, "--leave-when-idle", "6", "--health-port", $"{port}");
        await server.Stop(crash: true);
        using var http = new HttpClient(new HttpClientHandler { UseProxy = false });
        await worker.Until(async () =>
            (await http.GetAsync($"http://127.0.0.1:{port}/health")).StatusCode == HttpStatusCode.ServiceUnavailable);
        (await worker.End()).Expect(0, "With no study to run for 6 s");
    }
}
