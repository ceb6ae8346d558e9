using SimGrid.Core;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Tests;

public class VersionChangeTests : StoredWorkspace
{
    [Fact]
    public async Task Only_the_cells_under_other_versions_are_named_and_recomputed()
    {
        await Store(StudyOf(3, "a", "b") + "grid: { n: [5, 6] }", fit => Ok(Scored(Target.Scalar("x", 1))) with
        {
            Notes = [new(NoteKind.Version, "R", fit is { Method: "b", Scenario: 1 } ? "4.3" : "4.4")],
        });
        using var ledger = new ResultsFolder(Out).Open();
        var layout = ledger.Study.Layout;
        var renewal = new Renewal((_, names) => [.. names.Select(name => new CellNote(NoteKind.Version, name, "4.4"))]);

        var kept = new StudyChanges(layout, Selection.All(layout), ledger, renewal);
        Assert.Equal("stored fits of b ran under other versions: R was 4.3 and is now 4.4", kept.OtherVersions?.Description);
        Assert.Empty(kept.Forget);

        var renewed = new StudyChanges(layout, Selection.All(layout), ledger, renewal with { RecomputeVersions = true });
        Assert.Null(renewed.OtherVersions);
        Assert.Equal(9, renewed.Done);
        Assert.Equal(3, renewed.Reasons["b: R was 4.3 and is now 4.4"]);
        Assert.Equal([layout.Cell(1, 1)], renewed.Forget.Select(fits => fits.Cell).Distinct());
    }
}
