using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Fitting;

namespace SimGrid.Studies.Planning;

/// <summary>Refuses a method that needs a table where the generator's data never make one. It tries a few data sets.</summary>
internal sealed class TableCheck(StudyDefinition study)
{
    private const int MostTries = 3;

    // A generator that takes longer is left for the fits to report on.
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(10);

    /// <summary>Why the method cannot use the data as the generator returned them; null if it can.</summary>
    public static string? WhyTable(PlannedMethod method, Script generator)
    {
        if (method.Script is not { } script)
        {
            return $"the model {method.Model.Name}";
        }

        if (!ScriptFitting.TakesHeldData(script, generator))
        {
            return $"a method in {script.Language.Name}";
        }

        return method.Tuning is { Figure: null } ? "cross-validation" : null;
    }

    public void Run(IReadOnlyList<ScenarioEntry> scenarios)
    {
        if (study.Data.Generator is not ScriptGenerator { Script: var generator })
        {
            return;
        }

        var suspects = study.Methods.Where(method => WhyTable(method, generator) is not null).ToList();
        var faults = new Dictionary<Place, string>();
        for (var turn = 0; turn < MostTries && suspects.Count > 0; turn++)
        {
            var scenario = scenarios[turn * (scenarios.Count - 1) / (MostTries - 1)];
            if (TryDraw(scenario, replication: turn + 1) is not { Failure: null } draw)
            {
                return;
            }

            suspects.RemoveAll(method => Fault(method, draw, generator) is null);
            suspects.ForEach(method => faults[method.Place] = Fault(method, draw, generator)!);
        }

        if (suspects.Count > 0)
        {
            var places = suspects.Select(method => method.Place).Distinct();
            throw new InputException([.. places.Select(place => new Problem(place, faults[place]))]);
        }
    }

    private static string? Fault(PlannedMethod method, Draw draw, Script generator)
    {
        if (!draw.HasTable)
        {
            return DataCheck.NoTable(method, generator, draw);
        }

        var hasResponse = !draw.Sample!.Data.Rows.Response.IsEmpty;
        return hasResponse || (method.Script is not null && method.Tuning is not { Figure: null })
            ? null
            : $"{WhyTable(method, generator)} needs {DataCheck.Response}";
    }

    private Draw? TryDraw(ScenarioEntry scenario, int replication)
    {
        var scripts = study.Code.Scripts;
        var session = scripts.Take();
        using var stop = new CancellationTokenSource(Longest);
        try
        {
            var draw = new Draw(replication, Keys.Data(study.StreamOf(scenario), replication).Value);
            var limit = new TimeLimit(((ScriptGenerator)study.Data.Generator!).Timeout?.TotalSeconds, stop.Token);
            var generating = new ScriptGenerating(session, ScriptScenarios.Of(study, scenario));
            generating.Run([draw], new DataNeeds { Table = true }, limit);
            return draw;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
        finally
        {
            scripts.GiveBack(session);
        }
    }
}
