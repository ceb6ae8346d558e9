using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Splitting;

namespace SimGrid.Studies.Planning;

/// <summary>
/// Refuses a method that needs a table or folds which the generator's data never allow. It tries a few data sets.
/// </summary>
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

        return method.Tuning is { Folds.Blocks: true } ? "cross-validation in blocks" : null;
    }

    public void Run(IReadOnlyList<ScenarioEntry> scenarios)
    {
        if (study.Data.Generator is not ScriptGenerator { Script: var generator })
        {
            return;
        }

        var needy =
            study.Methods.Where(method => WhyTable(method, generator) is not null || method.Tuning?.IsCrossValidated == true);
        var suspects = needy.DistinctBy(method => method.Place)
            .ToDictionary(method => method.Place, method => new Func<Draw, string?>(draw => Fault(method, draw, generator)));
        if (study.Outer is { } outer)
        {
            suspects[study.Document[FoldReader.OuterKey]!.Place] = draw =>
                FaultOf(() => outer.Draw(FoldsOfDraw.RowsOf(draw), draw.Sample!.Data, default));
        }

        var faults = new Dictionary<Place, string>();
        for (var turn = 0; turn < MostTries && suspects.Count > 0; turn++)
        {
            var scenario = scenarios[turn * (scenarios.Count - 1) / (MostTries - 1)];
            if (TryDraw(scenario, study.Outer is null ? turn + 1 : 1, generator) is not { Failure: null } draw)
            {
                return;
            }

            faults = suspects.Select(each => (each.Key, Fault: each.Value(draw))).Where(each => each.Fault is not null)
                .ToDictionary(each => each.Key, each => each.Fault!);
            suspects = suspects.Where(each => faults.ContainsKey(each.Key)).ToDictionary();
        }

        if (suspects.Count > 0)
        {
            throw new InputException([.. faults.Select(fault => new Problem(fault.Key, fault.Value))]);
        }
    }

    private static string? Fault(PlannedMethod method, Draw draw, Script generator)
    {
        if (WhyTable(method, generator) is { } who)
        {
            if (!draw.HasTable)
            {
                return DataCheck.NoTable(method, generator, draw);
            }

            if (method.Script is null && draw.Sample!.Data.Rows.Response.IsEmpty)
            {
                return $"{who} needs {DataCheck.Response}";
            }
        }

        return method.Tuning is { IsCrossValidated: true }
            ? FaultOf(() => FoldCheck.FirstFold(method, FoldsOfDraw.RowsOf(draw, method, generator), draw.Sample!.Data))
            : null;
    }

    private static string? FaultOf(Func<object?> attempt)
    {
        try
        {
            attempt();
            return null;
        }
        catch (FitException error)
        {
            return error.Message;
        }
    }

    private Draw? TryDraw(ScenarioEntry scenario, int replication, Script generator)
    {
        var scripts = study.Code.Scripts;
        var session = scripts.Take();
        using var stop = new CancellationTokenSource(Longest);
        try
        {
            var draw = new Draw(replication, Keys.Data(study.StreamOf(scenario), replication).Value);
            var limit = new TimeLimit(((ScriptGenerator)study.Data.Generator!).Timeout?.TotalSeconds, stop.Token);
            var generating = new ScriptGenerating(session, ScriptScenarios.Of(study, scenario));
            var needs = new DataNeeds
            {
                Table = study.Outer?.Blocks == true || study.Methods.Any(method => WhyTable(method, generator) is not null),
                FoldColumns = [.. FoldsOfDraw.ColumnsOf(study.Methods) ?? [], .. study.Outer?.Columns ?? []],
            };
            generating.Run([draw], needs, limit);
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
