using SimGrid.Core;
using SimGrid.Reports.Summaries;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Tests;

public class TroubleTests : StoredWorkspace
{
    [Theory]
    [InlineData("max|grad| = 0.0031 (tol = 0.002)", "max|grad| = -4e-05 (tol = 0.002)", "max|grad| = # (tol = 0.002)")]
    [InlineData("rows 1, 5, 7 are empty", "rows 12 are empty", "rows # are empty")]
    [InlineData("<Model at 0x7f3a9c>", "<Model at 0x7fbb10>", "<Model at #>")]
    [InlineData("no data\n  in f(x) (m.R:3)", "no data\n  in g() (m.R:9)\nwarning: empty", "no data")]
    [InlineData("KeyError: 3\n  File \"m.py\", line 2, in fit", "KeyError: 4\n  File \"m.py\", line 7, in other", "KeyError: #")]
    [InlineData("object 'x1' not found", "object 'x2' not found", null)]
    [InlineData("In mutate():\nno column", "In mutate():\nwrong length", null)]
    public void Texts_are_alike_but_for_their_numbers_and_calls(string one, string other, string? common)
    {
        Assert.Equal(common is not null, TroubleText.Form(one) == TroubleText.Form(other));
        if (common is not null)
        {
            Assert.Equal(common, TroubleText.Common(TroubleText.Gist(one), TroubleText.Gist(other)));
        }
    }

    [Fact]
    public async Task The_commonest_come_first_and_every_method_shows_its_own()
    {
        var run = await Store(StudyOf(40, "noisy", "twin", "quiet"), fit => Warned(fit.Method switch
        {
            "noisy" => [$"kind {Word(fit.Replication % 8)}", $"step {fit.Replication} of 50", "step 99 of 50"],
            "twin" => fit.Replication <= 7 ? ["step 3 of 50"] : [],
            _ => fit.Replication == 9 ? ["rare"] : [],
        }));
        run.Expect(0, "48 fits gave warnings", "  47 x step # of 50\n    from noisy: 40, twin: 7\n", "and 4 other kinds");
        var counts = run.Error.Split('\n').Where(line => line.Contains(" x ", StringComparison.Ordinal) && line[0] == ' ');
        Assert.Equal(["47", "5", "5", "5", "5", "1"], counts.Select(line => line.Trim().Split(' ')[0]));
        (await SimGrid("summarize", Out)).Expect(0, "1 x rare\n    from quiet: 1", "--method quiet --replication 9");
        Assert.Contains("47 warnings: step # of 50\n\nfrom noisy: 40, twin: 7", await Report(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_late_trouble_is_found_among_more_texts_than_are_remembered()
    {
        const int Fits = 100_000;
        var notes = new FitNotes(["m"]);
        for (var replication = 1; replication <= Fits; replication++)
        {
            string[] late = replication > Fits / 2 && replication % 10 == 0 ? ["late"] : [];
            string[] early = replication % 100 == 1 ? ["early"] : [];
            notes.Add(0, 0, new StoredFit(replication, "", Warned([Word(replication), .. late, .. early])));
        }

        var commonest = notes.Warnings.Commonest();
        Assert.Equal(
            [("late", "at least 5,000"), ("early", "1,000")],
            commonest.Groups.Take(2).Select(group => (group.Text, $"{group.Fits}")));
        Assert.Equal("and at least 1,995 other kinds", commonest.Rest);
    }

    private static string Word(int number) => string.Concat($"{number}".Select(digit => (char)(digit - '0' + 'a')));

    private static FitRecord Warned(string[] warnings) => Ok(Scored(Target.Scalar("slope", 1))) with { Warnings = warnings };
}
