using SimGrid.Core;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;

namespace SimGrid.Testing;

/// <summary>Which fit a test is asked to make up.</summary>
public readonly record struct MadeUpFit(int Scenario, string Method, int Replication);

/// <summary>Fills a results folder with fits that a test makes up, as a run would store them.</summary>
public abstract class StoredWorkspace : Workspace
{
    protected static string StudyOf(int replications, params string[] methods) => $$"""
        name: study
        replications: {{replications}}
        data: { generator: linear }
        methods: { {{string.Join(", ", methods.Select((label, index) => $"'{label}': {{ model: probe, shift: {index} }}"))}} }

        """;

    protected static ScoredTarget Scored(Target target, double? truth = null)
    {
        double[]? truths = truth is { } value ? [.. target.Values.Select(_ => value)] : null;
        var metrics = Scoring.Score(target, truths);
        return new ScoredTarget(target.Name, target.Elements is null, metrics, target, truths) { Method = target.Method };
    }

    protected static FitRecord Ok(params ScoredTarget[] targets) => new(FitStatus.Ok, Seconds: 1) { Targets = targets };

    /// <summary>Stores every fit of the study, and lets <c>resume</c> publish the tables.</summary>
    protected async Task<Outcome> Store(string yaml, Func<MadeUpFit, FitRecord> make)
    {
        using (var plan = Load(yaml))
        using (var writer = FolderWriter.Lock(new ResultsFolder(Out)))
        {
            writer.Adopt(StoredStudy.Of(plan, []), plan.Inputs);
            using var ledger = new FolderLedger(writer);
            var layout = plan.Layout;
            for (var scenario = 0; scenario < layout.Scenarios.Count; scenario++)
            {
                foreach (var (method, entry) in layout.Methods.Index())
                {
                    var cell = layout.Cell(scenario, method);
                    var notes = new GatheredNotes(cell, namesTargets: true);
                    var fits = new List<LedgerEntry>();
                    for (var replication = 1; replication <= layout.Replications; replication++)
                    {
                        var record = make(new MadeUpFit(scenario, entry.Label, replication));
                        notes.Add(record);
                        fits.Add(LedgerEntry.Of(cell, replication, record));
                    }

                    ledger.Commit([new LedgerChange { Fits = fits, Notes = [.. notes.All] }]);
                }
            }
        }

        return await SimGrid("resume", Out);
    }

    protected async Task<string> Report()
    {
        (await SimGrid("report", Out)).Expect(0);
        return File.ReadAllText(Path.Combine(Out, "report.html"));
    }
}
