using SimGrid.Core;
using SimGrid.Scripts.Data;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Calling;

/// <summary>What is wanted of each data set beside its truth.</summary>
public sealed record DataNeeds
{
    /// <summary>For a built-in model or another interpreter.</summary>
    public bool Table { get; init; }

    /// <summary>For methods in the same interpreter.</summary>
    public bool Held { get; init; }

    /// <summary>The columns that its <see cref="FoldRows"/> must have; null if nothing splits it.</summary>
    public IReadOnlyList<string>? FoldColumns { get; init; }

    /// <summary>Its <see cref="FoldRows"/> must have the user's ids of the rows.</summary>
    public bool RowIds { get; init; }

    /// <summary>How many of the first data sets get a <see cref="Sketch"/>.</summary>
    public int Sketches { get; init; }

    /// <summary>As a file in the language's own format.</summary>
    public bool Saved { get; init; }
}

/// <summary>Has a script generate the data sets of a block.</summary>
public sealed class ScriptGenerating(ScriptSession session, ScriptScenario scenario)
{
    private readonly Script _script = scenario.Generator ?? throw new ArgumentException("It has no script.", nameof(scenario));

    /// <summary>Fills in each draw, with its failure if need be. The data of the last block go.</summary>
    public void Run(IReadOnlyList<Draw> draws, DataNeeds needs, TimeLimit limit)
    {
        foreach (var (index, draw) in draws.Index())
        {
            draw.Slot = index + 1;
        }

        var beginsBlock = true;
        var done = 0;
        while (done < draws.Count)
        {
            var rest = needs with { Sketches = Math.Max(0, needs.Sketches - done) };
            var reader = new DrawReader(_script, scenario.Parameters, rest);
            done += Call([.. draws.Skip(done)], rest, beginsBlock, limit, reader.Fill);
            beginsBlock = false;
        }
    }

    /// <summary>Generates again those of the draws that went with an interpreter. It may end before it has them all.</summary>
    internal void HoldAgain(IReadOnlyList<Draw> lost, CancellationToken cancellation) =>
        Call(lost, new DataNeeds { Held = true }, beginsBlock: false, TimeLimit.ForLoading(cancellation), (draw, answer, _) =>
        {
            draw.Failure = answer.Failure;
        });

    // Returns how many of the draws were answered for.
    private int Call(
        IReadOnlyList<Draw> draws, DataNeeds needs, bool beginsBlock, TimeLimit limit, Action<Draw, Answer, Interpreter> take)
    {
        Interpreter interpreter;
        List<(string, ScriptValue)> details;
        try
        {
            interpreter = session.For(_script, limit.Cancellation);
            details = Details(interpreter, draws, needs, beginsBlock, limit.Cancellation);
        }
        catch (FitException error)
        {
            foreach (var draw in draws)
            {
                draw.Failure = new CallFailure(error.Message);
            }

            return draws.Count;
        }

        if (beginsBlock)
        {
            interpreter.Holding = new object();
        }

        var followsOthers = interpreter.HasCalled(_script, Functions.Generate);
        UInt128[] seeds = [.. draws.Select(draw => draw.Seed)];
        var answered = 0;
        foreach (var answer in interpreter.Call(_script, Functions.Generate, details, seeds, limit))
        {
            var draw = draws[answered];
            draw.FollowsOthers = followsOthers || answered > 0;
            draw.Holding = needs.Held ? interpreter.Holding : null;
            take(draw, answer, interpreter);
            answered++;
        }

        return answered;
    }

    private List<(string, ScriptValue)> Details(
        Interpreter interpreter, IReadOnlyList<Draw> draws, DataNeeds needs, bool beginsBlock, CancellationToken cancellation)
    {
        var replications = draws.Select(draw => draw.Outer is null ? draw.Replication : 1);
        var hasNeighbours = session.Scripts.All.Any(other => other != _script && other.Language == _script.Language);
        var region = scenario.Parameters.ColumnIn("region");
        var request = new CallRequest(session, scenario, _script, Functions.Generate);
        return
        [
            .. request.Details(interpreter, scenario.Parameters, replications, cancellation, needs.Saved),
            ("slots", needs.Held ? ScriptValue.OfWholes(draws.Select(draw => draw.Slot)) : ScriptValue.Null),
            ("begins_block", ScriptValue.Of(beginsBlock)),
            ("has_neighbours", ScriptValue.Of(hasNeighbours)),
            ("table", ScriptValue.Of(needs.Table)),
            ("save", ScriptValue.Of(needs.Saved)),
            ("sketches", ScriptValue.OfWhole(needs.Sketches)),
            ("response", ScriptValue.Of(scenario.Parameters.ColumnIn("response"))),
            ("fold_columns", needs.FoldColumns is { } names ? ScriptValue.OfTexts([.. names.Union([region])]) : ScriptValue.Null),
            ("row_ids", ScriptValue.Of(needs.RowIds)),
            ("folds", draws[0].Outer is null ? ScriptValue.Null : ScriptValue.List([.. draws.Select(OuterFold)])),
        ];

        ScriptValue OuterFold(Draw draw) => ScriptFrames.Of(draw.Outer!.Value.Split, _script.Language);
    }
}
