using SimGrid.Core;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Summarising;

/// <summary>What a summary's script may need of a study. No data file is read for it, and no method loaded.</summary>
public sealed class SummarisedStudy
{
    private readonly StudyDefinition _study;
    private readonly bool _isBeforeFormat3;

    /// <param name="isBeforeFormat3">Its scripts were loaded with the seed 1, and got their parameters in other forms.</param>
    internal SummarisedStudy(StudyDefinition study, bool isBeforeFormat3 = false)
    {
        _study = study;
        _isBeforeFormat3 = isBeforeFormat3;
        if (isBeforeFormat3)
        {
            Scripts.Seed = 1;
        }
    }

    /// <summary>Null if the study names no script.</summary>
    public SummaryCode? Code => _study.Summary;

    public StudyHome? Home => Scripts.Home;

    internal ScriptSet Scripts => _study.Code.Scripts;

    /// <param name="stored">The layout that the fits were stored with, whose streams they had.</param>
    public SummaryScenario Scenario(StudyLayout stored, int scenario)
    {
        var entry = stored.Scenarios[scenario];
        entry = entry with { Key = Keys.Mix(Keys.Mix(entry.Key, stored.GeneratorHash), _study.GeneratorHash) };
        if (_isBeforeFormat3)
        {
            entry = entry with { Key = Keys.Mix(entry.Key, _study.FormsAt(entry.Position)) };
        }

        var forScripts = ScriptScenarios.Of(_study, entry);
        if (_isBeforeFormat3)
        {
            foreach (var (name, value) in forScripts.Parameters.ToList())
            {
                forScripts.Parameters[name] = value.BeforeFormat3();
            }
        }

        // Before format 3 the stream that scenarios had in common came from a hash of the code, and was not stored.
        var wasFromCode = stored.Common is not null && _isBeforeFormat3;
        return _study.GeneratorHash != default && (wasFromCode || stored.HadOtherSeeding)
            ? new SummaryScenario(forScripts with { PrepareSeed = _ => throw StreamLost() }) { IsStreamLost = true }
            : new SummaryScenario(forScripts) { Entry = entry };
    }

    /// <summary>Generates a replication again, for its truth. A file has none that its fits do not keep.</summary>
    /// <exception cref="FitException">The generator failed.</exception>
    internal IReadOnlyList<Target> Truth(
        SummaryScenario scenario, int replication, ScriptSession session, CancellationToken cancellation)
    {
        if (scenario.IsStreamLost)
        {
            throw StreamLost();
        }

        if (_study.Data.Generator is not { } generator || scenario.Entry is not { } entry)
        {
            return [];
        }

        // All outer folds are of the first data set.
        replication = _study.Outer is null ? replication : 1;
        var key = Keys.Data(_study.StreamOf(entry), replication);
        if (generator is not ScriptGenerator)
        {
            return generator.Generate(_study.ParametersAt(entry.Position), key.Stream()).Truth;
        }

        var draw = new Draw(replication, key.Value);
        new ScriptGenerating(session, scenario.ForScripts).Run([draw], new DataNeeds(), new TimeLimit(null, cancellation));
        return draw.Failure is { } failure ? throw new FitException(failure.Message) : draw.Sample!.Truth;
    }

    private static FitException StreamLost() => new("SimGrid 0.1 drew these data in a way that cannot be repeated");
}
