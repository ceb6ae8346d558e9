using System.Text.Json;
using SimGrid.Core;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Tests;

public class WarningTests : StoredWorkspace
{
    private static readonly FitRecord Plain = Ok(Scored(Target.Scalar("mu_hat", 1)), Scored(Target.Scalar("k", 1)));

    [Fact]
    public async Task A_finding_is_said_once_after_a_run_in_a_summary_and_in_the_report()
    {
        CellNote[] notes = [new(NoteKind.Finding, "same data", "replications have identical data")];
        var finished = await Store(StudyOf(2, "a", "b") + "grid: { n: [5, 6] }", _ => Plain with { Notes = notes });
        foreach (var outcome in new[] { finished, await SimGrid("summarize", Out, "--format", "csv") })
        {
            Assert.Single(outcome.Expect(0).Error.Split('\n'), "warning: replications have identical data");
        }

        Assert.Contains("Warning: replications have identical data", await Report(), StringComparison.Ordinal);

        // It was of cells that the study no longer has.
        var changed = await Store(StudyOf(2, "a", "b"), _ => Plain);
        Assert.DoesNotContain("warning", changed.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_truth_that_no_method_gave_is_named_with_the_nearest_target()
    {
        CellNote[] notes = [new(NoteKind.Truth, "mu"), new(NoteKind.Truth, "k")];
        (await Store(StudyOf(1, "a"), _ => Plain with { Notes = notes }))
            .Expect(0, "warning: no method gave a target named 'mu'", "nearest target is 'mu_hat'", "'method' column");

        var withMu = await Store(StudyOf(1, "a", "b"), fit => fit.Method == "a" ? Plain : Ok(Scored(Target.Scalar("mu", 1))));
        Assert.DoesNotContain("warning", withMu.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Versions_are_in_the_manifest_and_a_mixture_is_named()
    {
        var finished = await Store(StudyOf(2, "a"), fit => Plain with
        {
            Notes = [new(NoteKind.Version, "R", "4.4.1"), new(NoteKind.Version, "R package lme4", $"1.{fit.Replication}")],
        });
        finished.Expect(0, "a mixture of versions of R package lme4 (1.1 and 1.2).");
        (await SimGrid("summarize", Out)).Expect(0, "a mixture");
        Assert.Contains("a mixture", await Report(), StringComparison.Ordinal);

        var manifest = JsonElement.Parse(File.ReadAllText(At("out/manifest.json")));
        var versions = JsonSerializer.Serialize(manifest.GetProperty("versions"));
        Assert.Equal("""{"R":["4.4.1"],"R package lme4":["1.1","1.2"]}""", versions);
    }
}
