using SimGrid.Core;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;

namespace SimGrid.Storage.Tests;

public class FitCodecTests
{
    [Fact]
    public void A_record_of_every_kind_survives_its_encoding_and_a_cut_one_is_noticed()
    {
        string[] ids = ["a", "é,\"\n"];
        Target[] targets =
        [
            Target.Scalar("s", -0.0) with { Se = [double.Epsilon] },
            Target.Vector("v", new NumberedLabels(2), [0.1, 1e308]) with { Lower = [0, 1], Upper = [2, 3] },
            Target.Partition("p", ids, [5, 2]),
            Target.Selection("c", ids, [false, true]),
            Target.PartialSelection("gaps", ids, [double.NaN, 1]) with { Method = "" },
            Target.Partition("named", ids, [1, 1]) with { Method = "m" },
            Target.Scalar("test", double.NaN) with { PValue = [0.5], Lower = [double.NegativeInfinity], Upper = [1] },
            Target.Category("decision", "gå") with { Method = "m" },
        ];
        var record = new FitRecord(FitStatus.Ok, 1.5)
        {
            Warnings = ["one", "två"],
            Tuning = [new("omega", 1, 0.5, 2, 300, 0.25, true), new("lambda", 2, -1, null, null, null, false)],
            Plots = [new(PlotKind.Surface, "s", [1, 2, 3, 4], [], [0, 1], [-1, 0.5])],
            Targets =
            [
                .. targets.Select(Scored),
                new ScoredTarget("empty", false, []) { Method = "none" },
                new ScoredTarget("fit", false, [new("own", 2), new("undefined", null)]),
            ],
        };
        var bytes = FitEncoder.Encode(record);
        Assert.Equivalent(record, new FitDecoder().Decode(FitStatus.Ok, bytes), strict: true);
        Assert.All(
            Enumerable.Range(0, bytes.Length),
            length => Assert.Throws<InvalidDataException>(() => new FitDecoder().Decode(FitStatus.Ok, bytes[..length])));
    }

    private static ScoredTarget Scored(Target target)
    {
        var metrics = Scoring.Score(target, target.Values);
        return new ScoredTarget(target.Name, target.Elements is null, metrics, target, target.Values) { Method = target.Method };
    }
}
