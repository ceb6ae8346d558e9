namespace SimGrid.Storage.Tests;

public class StorageTests : ProcessWorkspace
{
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task The_folder_of_another_study_is_refused_and_left_as_it_was()
    {
        (await RunProcess(Ols, "out")).Expect(0);
        var before = Snapshot();
        (await RunProcess(Ols, "out", "--set", "name=other", "--set", "data.slope=5"))
            .Expect(2, "holds another study, 'study'", "--out");
        Assert.Equal(before, Snapshot());

        Dictionary<string, byte[]> Snapshot() =>
            Directory.GetFiles(Out, "*", SearchOption.AllDirectories).ToDictionary(file => file, File.ReadAllBytes);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_full_disk_stops_the_run_with_a_message_and_the_same_command_finishes_once_there_is_room()
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && (await Child.Run("sh", "-c", "unshare -rm mount -t tmpfs tmpfs \"$0\"", Root)).Code == 0,
            "Needs Linux with user namespaces, to mount a small disk.");

        // The disk grows after each attempt, so it fills in start-up, among commits and while the tables are written.
        const string script = """
            disk=$1; kept=$2; study=$3; shift 3
            mount -t tmpfs -o size=4k tmpfs "$disk"
            for size in 16k 100k 700k 2m 5m 7m 100m; do
              mount -o remount,size=$size "$disk"
              "$@" run "$study" --out "$disk/out" --replications 10000 >/dev/null
              echo "$?"
              [ $size = 2m ] && "$@" export "$disk/out" --table fits >"$kept/partial.csv"
            done
            cp -r "$disk/out" "$kept"
            """;
        var attempts = await Child.Run(
            ["unshare", "-rm", "sh", "-c", script, "sh", Directory.CreateDirectory(At("disk")).FullName, Root,
                Write("study.yaml", Ols), .. Child.Program]);
        Assert.Matches("^3 3 3 3 [03] [03] 0$", string.Join(' ', attempts.Expect(0).Lines));
        Assert.Equal(
            attempts.Lines.Count(code => code == "3"),
            attempts.Error.Split('\n').Count(line => line.Contains("the disk is full", StringComparison.Ordinal)));

        var partial = File.ReadAllLines(At("partial.csv"));
        Assert.True(partial.Length > 1);
        Assert.Empty(partial.Except((await Export("fits")).Lines));
        (await RunProcess(Ols, "roomy", "--replications", "10000")).Expect(0);
        await AssertSameNumbers("roomy", "out");
        Assert.Equal(20_000, DuckDb.Count(Out, "estimates"));
    }

    [Fact]
    public async Task A_reader_that_closes_the_pipe_ends_an_export_quietly()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        (await Run(Ols, "--replications", "2000")).Expect(0);
        var piped = await Child.Run(
            ["sh", "-c", "\"$@\" | head -n 1", "sh", .. Child.Program, "export", Out, "--table", "metrics"]);
        Assert.Equal(("scenario,n,method,replication,target,metric,value\n", ""), (piped.Out, piped.Error.Trim()));
    }
}
